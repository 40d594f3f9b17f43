// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/convolutional_code.h>

namespace gr::postofdm::kernel {

/**
 * Maximum-likelihood decoding of the codewords of convolutional_encode().
 *
 * LLRs may have any common scale: they are quantised to 19 bits, with their median magnitude
 * 32 to 64 times below the largest value. NaN counts as 0, and infinities as the largest value.
 */
class viterbi_decoder
{
public:
    /// The limit on `max_bits`. The decoder takes 19 bytes of memory for each bit.
    static constexpr size_t longest = 1 << 26;

    explicit viterbi_decoder(size_t max_bits);

    /**
     * Reads convolutional_coded_bits() LLRs, ln(P1/P0). Writes `bits` bits to `bytes`, most
     * significant first, and fills the last byte with zeros.
     */
    void decode(const float* llr, size_t bits, code_rate rate, uint8_t* bytes);

private:
    size_t d_max_bits;
    aligned_vector<float> d_depunctured;
    aligned_vector<uint8_t> d_origins;
};

} // namespace gr::postofdm::kernel
