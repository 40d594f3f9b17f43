// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <vector>

namespace gr::postofdm::kernel {

/**
 * A turbo code of two (1,15/13) encoders: its interleaver, its ends, and which bits it sends.
 *
 * The mother codeword is four streams of steps() bits: the input and the parity of the first
 * encoder, and then those of the second.
 */
class turbo_layout
{
public:
    static constexpr size_t longest = 32768;
    static constexpr size_t memory = 3;

    /// Sends the data, then each parity, wherever the repeated masks have a 1.
    static turbo_layout tail_biting(const std::vector<int64_t>& permutation,
                                    const std::vector<uint8_t>& data_mask,
                                    const std::vector<uint8_t>& parity_mask);
    /// 3GPP TS 36.212, with rate matching to `length` bits for the redundancy version `rv`.
    static turbo_layout lte(size_t data_bits, size_t length, size_t rv);
    static std::vector<size_t> lte_sizes();

    size_t data_bits() const { return d_permutation.size(); }
    /// Whether each encoder takes `memory` more steps back to state 0.
    bool is_terminated() const { return d_is_terminated; }
    size_t steps() const { return data_bits() + (d_is_terminated ? memory : 0); }
    size_t mother_bits() const { return 4 * steps(); }
    /// The second encoder's input i is data bit permutation()[i].
    const std::vector<uint32_t>& permutation() const { return d_permutation; }
    /// Each sent bit's place in the mother codeword.
    const std::vector<uint32_t>& sent() const { return d_sent; }

private:
    turbo_layout() = default;

    std::vector<uint32_t> d_permutation;
    std::vector<uint32_t> d_sent;
    bool d_is_terminated = false;
};

} // namespace gr::postofdm::kernel
