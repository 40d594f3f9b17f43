// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/path_delays.h"

#include "dsp/windowed_sinc.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

// Together they err by about -80 dB up to 0.4 cycles per sample.
constexpr windowed_sinc halfway_sinc{28, 8.8};
constexpr windowed_sinc path_sinc{10, 9.4};

// Lags are counted in half samples.
constexpr size_t halfway_lag = halfway_sinc.taps - 1;
constexpr size_t path_lead = path_sinc.taps / 2 - 1;
constexpr size_t shortest_fractional_delay = (halfway_lag + path_lead) / 2;
constexpr double longest_delay = 1 << 20;

const std::vector<weighted_offset>& halfway_filter()
{
    static const auto filter = [] {
        std::vector<weighted_offset> terms(halfway_sinc.taps);
        for (size_t k = 0; k < terms.size(); ++k) {
            terms[k] = {-static_cast<ptrdiff_t>(k),
                        static_cast<float>(halfway_sinc.weight(k, 0.5))};
        }
        return terms;
    }();
    return filter;
}

/// Seconds times a sample rate often miss a whole number by a rounding error.
double snapped(double delay)
{
    return std::abs(delay - std::round(delay)) < 1e-6 ? std::round(delay) : delay;
}

} // namespace

path_delays::path_delays(const std::vector<double>& delays, size_t antennas) : d_antennas(antennas)
{
    for (const double given : delays) {
        const double delay = snapped(require_range("a value of delays", given, 0, longest_delay));
        const auto whole = static_cast<size_t>(delay);
        d_history = std::max(d_history, whole);
        if (delay != std::floor(delay)) {
            d_interpolates = true;
            d_latency = std::max(d_latency + whole, shortest_fractional_delay) - whole;
        }
    }
    d_history += d_latency + halfway_sinc.taps;
    // The room beyond the history makes it rare that the lines are moved back.
    d_line_size = 2 * d_history + 4 * most_samples + loop_overrun;
    d_lines.resize(2 * antennas * d_line_size);

    for (const double given : delays) {
        const double lag = 2 * (snapped(given) + static_cast<double>(d_latency));
        std::vector<weighted_offset>& filter = d_filters.emplace_back();
        for (size_t k = 0; k < path_sinc.taps; ++k) {
            const auto weight = static_cast<float>(path_sinc.weight(k, lag - std::floor(lag)));
            if (weight != 0) {
                const size_t tap = static_cast<size_t>(lag) + k - path_lead;
                const size_t line_start = tap % 2 * d_line_size;
                const size_t back = (tap - tap % 2 * halfway_lag) / 2;
                filter.push_back({static_cast<ptrdiff_t>(line_start - back), weight});
            }
        }
    }
    reset();
}

void path_delays::reset()
{
    for (size_t i = 0; i < 2 * d_antennas; ++i) {
        std::fill_n(line(i), d_history, 0);
    }
    d_end = d_history;
}

void path_delays::delay(const cfloat* const* in, size_t offset, size_t count, cfloat* out)
{
    if (d_end + count + loop_overrun > d_line_size) {
        for (size_t i = 0; i < 2 * d_antennas; ++i) {
            std::copy_n(line(i) + d_end - d_history, d_history, line(i));
        }
        d_end = d_history;
    }
    for (size_t antenna = 0; antenna < d_antennas; ++antenna) {
        cfloat* samples = line(2 * antenna) + d_end;
        std::copy_n(in[antenna] + offset, count, samples);
        if (d_interpolates) {
            weighted_sum(samples, halfway_filter(), count, samples + d_line_size);
        }
        for (const auto& filter : d_filters) {
            weighted_sum(samples, filter, count, out);
            out += row_size;
        }
    }
    d_end += count;
}

void path_delays::responses(size_t fft_size, cfloat* out) const
{
    std::vector<cdouble> roots(fft_size);
    for (size_t m = 0; m < fft_size; ++m) {
        roots[m] = phasor(static_cast<double>(m) / static_cast<double>(fft_size));
    }
    const auto latency = static_cast<ptrdiff_t>(d_latency);
    for (size_t m = 0; m < fft_size; ++m) {
        const auto advance = [&](ptrdiff_t samples) {
            return roots[wrap(samples * static_cast<ptrdiff_t>(m), fft_size)];
        };
        cdouble halfway = 0;
        for (const auto [offset, weight] : halfway_filter()) {
            halfway += advance(offset) * double{weight};
        }
        for (size_t p = 0; p < d_filters.size(); ++p) {
            cdouble sum = 0;
            for (const auto [offset, weight] : d_filters[p]) {
                const ptrdiff_t line_start = offset > 0 ? static_cast<ptrdiff_t>(d_line_size) : 0;
                sum += advance(offset - line_start + latency) * double{weight} *
                       (offset > 0 ? halfway : 1.0);
            }
            out[p * fft_size + m] = cfloat(sum);
        }
    }
}

} // namespace gr::postofdm::kernel
