// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/scrambler.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <cstring>

namespace gr::postofdm::kernel {

scrambler::scrambler(size_t max_bits, uint32_t seed) : d_sequence(max_bits)
{
    constexpr size_t long_lag = 23;
    constexpr size_t short_lag = 18;
    require_range("seed", seed, 1, (1 << long_lag) - 1);
    for (size_t n = 0; n < max_bits; ++n) {
        d_sequence[n] = n < long_lag ? (seed >> (long_lag - 1 - n)) & 1
                                     : d_sequence[n - short_lag] ^ d_sequence[n - long_lag];
    }
}

void scrambler::scramble(uint8_t* bits, size_t count) const
{
    require_range("count", count, 0, d_sequence.size());
    const uint8_t* const sequence = d_sequence.data();
    for (size_t n = 0; n < count; ++n) {
        bits[n] ^= sequence[n];
    }
}

void scrambler::descramble(float* llr, size_t count) const
{
    require_range("count", count, 0, d_sequence.size());
    const uint8_t* const sequence = d_sequence.data();
    // Flipping the sign bit needs no branch, which lets the compiler vectorise the loop.
    for (size_t n = 0; n < count; ++n) {
        uint32_t pattern = 0;
        std::memcpy(&pattern, llr + n, sizeof(pattern));
        pattern ^= uint32_t{sequence[n]} << 31;
        std::memcpy(llr + n, &pattern, sizeof(pattern));
    }
}

} // namespace gr::postofdm::kernel
