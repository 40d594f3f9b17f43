// SPDX-License-Identifier: GPL-3.0-or-later
// Bytes to bits, one per item and the most significant first, and back.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

inline void unpack_bits(const uint8_t* bytes, size_t byte_count, uint8_t* bits)
{
    for (size_t bit = 0; bit < 8 * byte_count; ++bit) {
        bits[bit] = (bytes[bit / 8] >> (7 - bit % 8)) & 1;
    }
}

inline void pack_bits(const uint8_t* bits, size_t byte_count, uint8_t* bytes)
{
    for (size_t index = 0; index < byte_count; ++index) {
        unsigned byte = 0;
        for (int place = 0; place < 8; ++place) {
            byte = 2 * byte + *bits++;
        }
        bytes[index] = byte;
    }
}

} // namespace gr::postofdm::kernel
