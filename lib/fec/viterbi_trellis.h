// SPDX-License-Identifier: GPL-3.0-or-later
// The forward pass of the Viterbi decoder, in blocks of six steps.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::postofdm::kernel::viterbi {

inline constexpr size_t states = 64;
inline constexpr size_t block_steps = 6;
/// Scaled LLRs are rounded to integers and limited to +-2^llr_bits.
inline constexpr int llr_bits = 18;

/**
 * Runs `steps` steps from state 0. The first block is short if they are no multiple of six.
 *
 * `llr` holds A and B for each step. It is multiplied by `root_scale` twice, because the scale
 * itself may be too large for a float. The state after a block is its last six inputs, the newest
 * in bit 0. The low six bits of origins[64 * block + place] receive the place of the state before
 * the block, on the best path to the state at `place`.
 */
void run_trellis(const float* llr, float root_scale, size_t steps, uint8_t* origins);

/// Origins are stored with the four quarters of the states interleaved, which is cheapest to pack.
constexpr uint32_t state_at(uint32_t place)
{
    return place % 4 * 16 + place / 4;
}

} // namespace gr::postofdm::kernel::viterbi
