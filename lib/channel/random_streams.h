// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/gaussian_source.h>

namespace gr::postofdm::kernel {

/// Each use has streams of its own, so one seed can serve every kernel of a channel.
enum class random_use : uint64_t {
    noise = 1,
    scatter,
    line_of_sight,
    cell_gain,
    erasure,
    phase,
    tone,
    envelope,
    impulse,
    impulse_place,
    first_gain,
    step_place,
    record_place
};

inline gaussian_source random_stream(uint64_t seed, random_use use, uint64_t index = 0)
{
    return gaussian_source(seed, static_cast<uint64_t>(use) << 56 | index);
}

/// Value `index` of a sequence that is uniform from 0 to below 1.
inline double uniform(const gaussian_source& source, uint64_t index)
{
    cfloat value;
    source.generate(index, 1, &value);
    return -std::expm1(-static_cast<double>(std::norm(value)));
}

} // namespace gr::postofdm::kernel
