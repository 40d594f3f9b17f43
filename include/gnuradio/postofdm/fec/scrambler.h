// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * An additive scrambler that starts anew with each frame.
 *
 * Its sequence begins with the 23 bits of `seed`, most significant first, and continues as
 * s[n] = s[n-18] XOR s[n-23], which repeats after 2^23 - 1 bits.
 */
class scrambler
{
public:
    /// A mixed pattern: the recurrence takes hundreds of bits to leave a regular one behind.
    static constexpr uint32_t default_seed = 0x6487ed;
    static constexpr uint32_t largest_seed = 0x7fffff;

    explicit scrambler(size_t max_bits, uint32_t seed = default_seed);

    /// The first `max_bits` bits of the sequence, one per item.
    const std::vector<uint8_t>& sequence() const { return d_sequence; }

    /// XORs bits, one per item, with the sequence.
    void scramble(uint8_t* bits, size_t count) const;
    /// Negates the LLRs where the sequence is 1.
    void descramble(float* llr, size_t count) const;

private:
    std::vector<uint8_t> d_sequence;
};

} // namespace gr::postofdm::kernel
