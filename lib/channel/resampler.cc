// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/resampler.h>

#include "channel/filter_loops.h"
#include "dsp/windowed_sinc.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

constexpr unsigned fraction_bits = 52;
constexpr uint64_t one_sample = uint64_t{1} << fraction_bits;
constexpr uint64_t one_phase = one_sample >> windowed_sinc::phase_bits;

// Kaiser's formulas for 80 dB: the window's shape, and the taps times the width of the transition.
constexpr double kaiser_beta = 7.86;
constexpr double kaiser_length = 5.02;

} // namespace

std::shared_ptr<const resampler::filter> resampler::design(double input_rate, double output_rate,
                                                           double bandwidth)
{
    require_range("input_rate", input_rate, 1e-6, 1e12);
    require_range("output_rate", output_rate, input_rate / largest_ratio,
                  input_rate * largest_ratio);
    const double lower = std::min(input_rate, output_rate);
    require_range("bandwidth", bandwidth, 0, widest_band * lower);
    // What lies between the band's edge and its first image folds to outside the band.
    const double transition = (lower - bandwidth) / input_rate;
    const size_t taps = 8 * static_cast<size_t>(std::ceil((kaiser_length / transition + 1) / 8));
    const windowed_sinc sinc{taps, kaiser_beta, lower / input_rate};
    return std::make_shared<const filter>(filter{taps, sinc.table(2)});
}

resampler::resampler(double input_rate, double output_rate, double bandwidth)
    : resampler(design(input_rate, output_rate, bandwidth), input_rate / output_rate)
{
}

resampler::resampler(std::shared_ptr<const filter> weights, double step)
    : d_filter(std::move(weights)), d_samples(d_filter->taps + least_room)
{
    set_step(step);
    reset();
}

double resampler::step() const
{
    return static_cast<double>(d_step) / one_sample;
}

uint64_t resampler::outputs_before(uint64_t time) const
{
    if (time <= input_time()) {
        return 0;
    }
    // Rounding may leave the guess a little off. Its error is exact even where products wrap.
    const auto guess = static_cast<uint64_t>(static_cast<double>(time - input_time()) / step());
    const auto left =
        static_cast<int64_t>((time - input_time()) * one_sample - d_fraction - guess * d_step);
    const auto stride = static_cast<int64_t>(d_step);
    return guess + left / stride + (left % stride > 0 ? 1 : 0);
}

void resampler::set_step(double step)
{
    d_step = std::llround(step * one_sample);
}

void resampler::reset()
{
    d_fraction = 0;
    d_dropped = 0;
    d_next = 0;
    d_end = half_length() - 1;
    std::fill_n(d_samples.begin(), d_end, 0);
}

size_t resampler::push(const cfloat* in, size_t count)
{
    if (d_next > 0 && d_end + count > d_samples.size()) {
        std::copy(d_samples.data() + d_next, d_samples.data() + d_end, d_samples.data());
        d_dropped += d_next;
        d_end -= d_next;
        d_next = 0;
    }
    const size_t taken = std::min(count, d_samples.size() - d_end);
    std::copy_n(in, taken, d_samples.data() + d_end);
    d_end += taken;
    return taken;
}

size_t resampler::pull(cfloat* out, size_t room)
{
    const size_t taps = d_filter->taps;
    const float* table = d_filter->table.data();
    size_t made = 0;
    for (; made < room && d_next + taps <= d_end; ++made) {
        const float* weights = table + d_fraction / one_phase * 2 * taps;
        const float blend = static_cast<float>(d_fraction % one_phase) / one_phase;
        out[made] = blended_dot(&d_samples[d_next], weights, taps, blend);
        d_fraction += d_step;
        d_next += d_fraction / one_sample;
        d_fraction %= one_sample;
    }
    return made;
}

} // namespace gr::postofdm::kernel
