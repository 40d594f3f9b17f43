// SPDX-License-Identifier: GPL-3.0-or-later
// One pass over the 8-state trellis of a turbo code, with a window of it in each 16-bit lane.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel::turbo_trellis {

/// A state is 4 w[n-1] + 2 w[n-2] + w[n-3].
constexpr unsigned states = 8;
constexpr unsigned feedback(unsigned state)
{
    return ((state >> 1) ^ state) & 1;
}
constexpr unsigned next_state(unsigned state, unsigned input)
{
    return 4 * (input ^ feedback(state)) + (state >> 1);
}
constexpr unsigned parity(unsigned state, unsigned input)
{
    return (input ^ feedback(state) ^ (state >> 2) ^ state) & 1;
}

/// The same for all instruction sets, so that they agree. A row has one value for each window.
constexpr size_t windows = 32;
constexpr float counts_per_nat = 16;
constexpr int16_t largest_channel = 500;
constexpr int16_t largest_extrinsic = 1000;
constexpr int16_t certain_zero = -largest_channel - largest_extrinsic;

/// Arrays of aligned rows. `input` and `parity` have `run_in` more on either side of `steps`.
struct pass {
    size_t steps;
    size_t run_in;
    /// The channel's LLR of each input bit, and that with what the other decoder adds.
    const int16_t* channel;
    const int16_t* input;
    const int16_t* parity;
    /// The states' metrics at the far ends of the two run-ins.
    const int16_t* first_forward;
    const int16_t* last_backward;

    /// The states' metrics before each step, forwards and backwards.
    int16_t* forward;
    int16_t* backward;
    /// Whether the backward metrics of a step are needed again.
    const uint8_t* keeps_backward;
    /// The other decoder's input, and the a-posteriori LLRs, which replace those of the last pass.
    int16_t* passed_on;
    int16_t* posterior;
};

/// Returns whether each a-posteriori LLR has kept its sign, and is beyond doubt.
bool run(const pass& job, bool is_log_map);

void quantise(const float* llr, size_t count, int16_t* counts);

} // namespace gr::postofdm::kernel::turbo_trellis
