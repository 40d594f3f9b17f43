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
    step_place
};

inline gaussian_source random_stream(uint64_t seed, random_use use, uint64_t index = 0)
{
    return gaussian_source(seed, static_cast<uint64_t>(use) << 56 | index);
}

} // namespace gr::postofdm::kernel
