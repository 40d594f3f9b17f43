// SPDX-License-Identifier: GPL-3.0-or-later
// The forward pass of the Viterbi decoder, in blocks of six steps.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::postofdm::kernel::viterbi {

inline constexpr size_t states = 64;
inline constexpr size_t block_steps = 6;
/// run_trellis() reads its input in whole chunks.
inline constexpr size_t chunk_steps = 16 * block_steps;
/// Scaled LLRs are rounded to integers and limited to +-2^llr_bits.
inline constexpr int llr_bits = 19;

/**
 * Runs `blocks` blocks, starting from state 0 at step `first_step` (below six) of the first.
 *
 * `llr` holds A and B for each step. It is multiplied by `root_scale` twice, because the scale
 * itself may be too large for a float. The state after a block is that block's six inputs, the
 * first in bit 5. The low six bits of origins[64 * block + state] receive the state before the
 * block on the best path to `state`.
 */
void run_trellis(const float* llr, float root_scale, size_t first_step, size_t blocks,
                 uint8_t* origins);

} // namespace gr::postofdm::kernel::viterbi
