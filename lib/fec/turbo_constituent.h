// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fec/turbo_trellis.h"

#include <gnuradio/postofdm/fec/turbo_layout.h>

namespace gr::postofdm::kernel {

/**
 * The decoder of one of a turbo code's two encoders.
 *
 * Its trellis is a circle. That of a terminated code is closed by steps whose bits are certainly 0,
 * which force the state to 0. The circle is cut into windows that run side by side. Each starts a
 * run-in away, from the metrics that the last pass found there.
 */
class turbo_constituent
{
public:
    turbo_constituent(const turbo_layout& layout, bool is_second);

    /// Starts a frame. `counts` are the mother codeword's LLRs, and then a certain zero.
    void load(const int16_t* counts);
    /// Returns whether all decisions are those of the last pass, and beyond doubt.
    bool decode(bool is_log_map);
    void listen_to(const turbo_constituent& other);
    /// In the order of this encoder's input.
    void decide(uint8_t* bits) const;

private:
    /// Where a step of the circle lies in rows of `height` values for each window.
    size_t slot(size_t step, size_t height = 1) const;

    size_t d_data_bits;
    size_t d_steps;
    size_t d_run_in;
    /// For each item of the rows, run-ins included: its places in the mother codeword, and in the
    /// other decoder's output.
    std::vector<uint32_t> d_channel_places;
    std::vector<uint32_t> d_parity_places;
    std::vector<uint16_t> d_heard_slots;
    /// The items that are no data bits, of which the other decoder knows nothing.
    std::vector<uint32_t> d_own_items;
    /// For each window, where the metrics of state 0 lie from which its two run-ins start.
    std::vector<uint32_t> d_forward_slots;
    std::vector<uint32_t> d_backward_slots;
    std::vector<uint8_t> d_keeps_backward;

    aligned_vector<int16_t> d_channel;
    aligned_vector<int16_t> d_input;
    aligned_vector<int16_t> d_parity;
    aligned_vector<int16_t> d_first_forward;
    aligned_vector<int16_t> d_last_backward;
    aligned_vector<int16_t> d_forward;
    aligned_vector<int16_t> d_backward;
    aligned_vector<int16_t> d_passed_on;
    aligned_vector<int16_t> d_posterior;
};

} // namespace gr::postofdm::kernel
