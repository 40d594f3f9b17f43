// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/clock_offset.h>

#include "channel/filter_loops.h"
#include "channel/windowed_sinc.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

constexpr windowed_sinc resampling_sinc{2 * clock_offset::lookahead, 10};
constexpr size_t capacity = 2048;
constexpr unsigned fraction_bits = 60;
constexpr uint64_t one_sample = uint64_t{1} << fraction_bits;
constexpr uint64_t one_phase = one_sample >> windowed_sinc::phase_bits;

} // namespace

clock_offset::clock_offset(double ppm) : d_samples(capacity)
{
    set_ppm(ppm);
    reset();
}

void clock_offset::set_ppm(double ppm)
{
    d_ppm = require_range("ppm", ppm, -10000, 10000);
    d_step = one_sample + std::llround(ppm * 1e-6 * one_sample);
}

void clock_offset::reset()
{
    d_fraction = 0;
    d_dropped = 0;
    d_next = 0;
    d_end = lookahead - 1;
    std::fill_n(d_samples.begin(), d_end, 0);
}

size_t clock_offset::push(const cfloat* in, size_t count)
{
    if (d_next > 0 && d_end + count > capacity) {
        std::copy(d_samples.data() + d_next, d_samples.data() + d_end, d_samples.data());
        d_dropped += d_next;
        d_end -= d_next;
        d_next = 0;
    }
    const size_t taken = std::min(count, capacity - d_end);
    std::copy_n(in, taken, d_samples.data() + d_end);
    d_end += taken;
    return taken;
}

bool clock_offset::ready() const
{
    return d_next + resampling_sinc.taps <= d_end;
}

size_t clock_offset::pull(cfloat* out, size_t room)
{
    static const aligned_vector<float> table = resampling_sinc.table(2);
    size_t made = 0;
    for (; made < room && ready(); ++made) {
        const float* weights = &table[d_fraction / one_phase * 2 * resampling_sinc.taps];
        const float blend = static_cast<float>(d_fraction % one_phase) / one_phase;
        out[made] = blended_dot(&d_samples[d_next], weights, resampling_sinc.taps, blend);
        d_fraction += d_step;
        d_next += d_fraction / one_sample;
        d_fraction %= one_sample;
    }
    return made;
}

} // namespace gr::postofdm::kernel
