// SPDX-License-Identifier: GPL-3.0-or-later
// The K=7 convolutional code of IEEE 802.11, terminated and punctured.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <string_view>

namespace gr::postofdm::kernel {

enum class code_rate { one_half, two_thirds, three_quarters };

/// The rate named "1/2", "2/3" or "3/4".
code_rate parse_code_rate(std::string_view name);

namespace k7 {

/// The generators of outputs A and B. Bit 6 taps the newest input, and bit 0 the oldest.
inline constexpr unsigned generator_a = 0133;
inline constexpr unsigned generator_b = 0171;
inline constexpr size_t tail_bits = 6;

constexpr unsigned parity(unsigned bits)
{
    return bits == 0 ? 0 : (bits & 1) ^ parity(bits >> 1);
}

/// One period of the outputs A0 B0 A1 B1 ..., with '1' for each that is sent.
constexpr std::string_view puncturing(code_rate rate)
{
    return rate == code_rate::one_half ? "11" : rate == code_rate::two_thirds ? "1110" : "111001";
}

} // namespace k7

/// The length of the codeword for `bits` information bits, its tail included.
size_t convolutional_coded_bits(size_t bits, code_rate rate);

/**
 * Encodes the first `bits` bits of `bytes`, most significant first, and then six zeros.
 * Writes convolutional_coded_bits() items, each 0 or 1.
 */
void convolutional_encode(const uint8_t* bytes, size_t bits, code_rate rate, uint8_t* coded);

} // namespace gr::postofdm::kernel
