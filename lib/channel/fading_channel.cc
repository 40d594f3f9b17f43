// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/fading_channel.h>

#include "channel/doppler_generator.h"
#include "channel/path_delays.h"
#include "channel/phases.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t most_antennas = 64;
constexpr size_t most_gains = 65536;
constexpr int64_t longest_segment = 65536;
// A chord of this angle strays from its arc by 1e-4 of the radius.
constexpr double most_radians_per_segment = 0.028;

/// The indices of `times` in order of time, so that no block of the generator is filtered twice.
std::vector<size_t> in_order(const double* times, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        require_range("a value of times", times[i], -1e15, 1e15);
    }
    std::vector<size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [=](size_t a, size_t b) { return times[a] < times[b]; });
    return order;
}

} // namespace

fading_channel::fading_channel(const std::vector<double>& delays, const std::vector<double>& powers,
                               double doppler, uint64_t seed, const fading_options& options)
    : d_paths(delays.size()),
      d_tx_antennas(require_range("tx_antennas", options.tx_antennas, 1, most_antennas)),
      d_rx_antennas(require_range("rx_antennas", options.rx_antennas, 1, most_antennas))
{
    const size_t most_paths = most_gains / (d_tx_antennas * d_rx_antennas);
    require_range("the number of delays", d_paths, 1, static_cast<double>(most_paths));
    require(powers.size() == d_paths, "the number of powers", powers.size(),
            "that of delays, " + std::to_string(d_paths));
    use_doppler(doppler);
    d_delays = std::make_unique<path_delays>(delays, d_tx_antennas);
    d_generator = std::make_unique<doppler_generator>(powers, options);
    d_gains_from.resize(d_generator->size() + loop_overrun);
    d_gains_to.resize(d_gains_from.size());
    d_delayed.resize(d_tx_antennas * d_paths * path_delays::row_size);
    d_mixed.resize(path_delays::row_size);
    reset(seed);
}

fading_channel::fading_channel(fading_channel&& other) noexcept = default;
fading_channel& fading_channel::operator=(fading_channel&& other) noexcept = default;
fading_channel::~fading_channel() = default;

size_t fading_channel::latency() const
{
    return d_delays->latency();
}

void fading_channel::reset(uint64_t seed)
{
    d_delays->reset();
    d_generator->reset(seed);
    d_time = 0;
    d_change_time.reset();
    d_cycles_at_change = 0;
    d_segment.reset();
}

void fading_channel::set_doppler(double doppler)
{
    if (doppler == d_doppler) {
        return;
    }
    const double cycles = doppler_cycles(output_time());
    use_doppler(doppler);
    if (d_time > 0) {
        d_change_time = output_time();
        d_cycles_at_change = cycles;
    }
}

void fading_channel::use_doppler(double doppler)
{
    d_doppler = require_bandwidth("doppler", doppler);
    d_segment_size = longest_segment;
    while (d_segment_size > 1 &&
           2 * pi * doppler * static_cast<double>(d_segment_size) > most_radians_per_segment) {
        d_segment_size /= 2;
    }
    d_segment.reset();
}

int64_t fading_channel::output_time() const
{
    return static_cast<int64_t>(d_time) - static_cast<int64_t>(latency());
}

double fading_channel::doppler_cycles(int64_t time) const
{
    return d_cycles_at_change + static_cast<double>(time - d_change_time.value_or(0)) * d_doppler;
}

void fading_channel::load_segment(int64_t segment)
{
    if (d_segment == segment) {
        return;
    }
    const int64_t start = d_change_time.value_or(0) + segment * d_segment_size;
    if (d_segment == segment - 1) {
        d_gains_from.swap(d_gains_to);
    } else {
        d_generator->evaluate(doppler_cycles(start), d_gains_from.data());
    }
    d_generator->evaluate(doppler_cycles(start + d_segment_size), d_gains_to.data());
    d_segment = segment;
}

void fading_channel::apply(const cfloat* const* in, size_t count, cfloat* const* out)
{
    const size_t rows = d_tx_antennas * d_paths;
    const float step = 1 / static_cast<float>(d_segment_size);
    const int64_t start = output_time() - d_change_time.value_or(0);
    size_t first = wrap(start, d_segment_size);
    int64_t segment = (start - static_cast<int64_t>(first)) / d_segment_size;

    for (size_t done = 0; done < count; done += path_delays::most_samples) {
        const size_t tile = std::min(path_delays::most_samples, count - done);
        d_delays->delay(in, done, tile, d_delayed.data());
        for (size_t i = 0; i < tile;) {
            const size_t size = std::min<size_t>(tile - i, d_segment_size - first);
            load_segment(segment);
            for (size_t rx = 0; rx < d_rx_antennas; ++rx) {
                const gain_ramp ramp{&d_gains_from[rx * rows], &d_gains_to[rx * rows], first, step};
                mix_paths(&d_delayed[i], path_delays::row_size, rows, ramp, size, d_mixed.data());
                std::copy_n(d_mixed.data(), size, out[rx] + done + i);
            }
            i += size;
            first += size;
            if (first == static_cast<size_t>(d_segment_size)) {
                first = 0;
                ++segment;
            }
        }
    }
    d_time += count;
}

void fading_channel::apply(const cfloat* in, size_t count, cfloat* out)
{
    require(d_tx_antennas * d_rx_antennas == 1, "the number of antenna pairs",
            d_tx_antennas * d_rx_antennas, "1 for a single buffer");
    apply(&in, count, &out);
}

void fading_channel::preview(const cfloat* const* in, size_t count, cfloat* const* out)
{
    if (d_saved_delays) {
        *d_saved_delays = *d_delays;
    } else {
        d_saved_delays = std::make_unique<path_delays>(*d_delays);
    }
    apply(in, count, out);
    d_delays.swap(d_saved_delays);
    d_time -= count;
}

void fading_channel::gains_at(double time, cfloat* out)
{
    const auto origin = static_cast<double>(d_change_time.value_or(0));
    require(!d_change_time || time >= origin, "a value of times", time,
            "no earlier than the last change of doppler");
    const double position = (time - origin) / static_cast<double>(d_segment_size);
    load_segment(static_cast<int64_t>(std::floor(position)));
    const auto way = static_cast<float>(position - std::floor(position));
    for (size_t g = 0; g < d_generator->size(); ++g) {
        out[g] = d_gains_from[g] + way * (d_gains_to[g] - d_gains_from[g]);
    }
}

void fading_channel::path_gains(const double* times, size_t count, cfloat* out)
{
    for (const size_t i : in_order(times, count)) {
        gains_at(times[i], out + i * d_generator->size());
    }
}

void fading_channel::frequency_response(const double* times, size_t count, size_t fft_size,
                                        cfloat* out)
{
    if (require_range("fft_size", fft_size, 1, 1 << 24) != d_response_size) {
        d_path_responses.resize(d_paths * fft_size + loop_overrun);
        d_mixed.resize(std::max(d_mixed.size(), fft_size + loop_overrun));
        d_delays->responses(fft_size, d_path_responses.data());
        d_response_size = fft_size;
    }
    const size_t pairs = d_rx_antennas * d_tx_antennas;
    std::vector<cfloat> gains(d_generator->size());
    for (const size_t i : in_order(times, count)) {
        gains_at(times[i], gains.data());
        for (size_t pair = 0; pair < pairs; ++pair) {
            const gain_ramp fixed{&gains[pair * d_paths], &gains[pair * d_paths], 0, 0};
            mix_paths(d_path_responses.data(), fft_size, d_paths, fixed, fft_size, d_mixed.data());
            std::copy_n(d_mixed.data(), fft_size, out + (i * pairs + pair) * fft_size);
        }
    }
}

} // namespace gr::postofdm::kernel
