// SPDX-License-Identifier: GPL-3.0-or-later
// The forward-backward algorithm, with one stretch of the trellis in each vector lane.
#pragma once

#include <gnuradio/postofdm/fec/rsc_code.h>

namespace gr::postofdm::kernel::bcjr {

/// How a block is cut. It is the same for all instruction sets, so that they agree.
struct stretches {
    static constexpr size_t side_by_side = 16;
    static constexpr size_t longest = 512;

    stretches(const rsc_trellis& trellis, size_t steps)
        : length(divide_up(steps, side_by_side * divide_up(steps, side_by_side * longest))),
          run_in(32 * trellis.memory())
    {
    }

    size_t length;
    /// The steps before and after a stretch in which its metrics settle.
    size_t run_in;
};

size_t scratch_size(const rsc_trellis& trellis, size_t steps);

/// Gives the a-posteriori LLR of every output of every step. `scratch` is aligned.
void decode(const rsc_trellis& trellis, size_t steps, bool exact, const float* llr,
            float* posterior, float* scratch);

} // namespace gr::postofdm::kernel::bcjr
