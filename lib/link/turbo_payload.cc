// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/turbo_payload.h>

#include "fec/bit_packing.h"

#include <gnuradio/postofdm/fec/ldpc_packet_code.h>

namespace gr::postofdm::kernel {

turbo_payload::turbo_payload(turbo_settings settings, size_t max_bytes)
    : d_settings(std::move(settings)), d_scrambler(8 * max_bytes), d_bits(8 * max_bytes)
{
}

turbo_bicm& turbo_payload::loop_for(frame_size size)
{
    if (size.bytes != d_size.bytes || size.cells != d_size.cells ||
        size.bits_per_cell != d_size.bits_per_cell || size.ldpc_rate != d_size.ldpc_rate) {
        const soft_pam pam(std::max(size.bits_per_cell, 2U), true);
        const size_t symbols = 2 * size.cells;
        if (size.ldpc_rate > 0) {
            auto code = std::make_unique<ldpc_packet_code>(8 * size.bytes, size.ldpc_rate,
                                                           ldpc_decoder::default_iterations);
            bit_placement placement{{symbols},
                                    shuffled_sources(symbols * pam.bits(), code->coded_bits())};
            d_loop.emplace(std::move(code), std::move(placement), pam, d_settings.feedback);
        } else {
            auto code = std::make_unique<rsc_code>(d_settings.trellis, 8 * size.bytes, true);
            bit_placement placement =
                place_bits({code->steps(), code->trellis().outputs(), pam.bits(), {symbols}});
            d_loop.emplace(std::move(code), std::move(placement), pam, d_settings.feedback);
        }
        d_size = size;
    }
    return d_loop.value();
}

void turbo_payload::encode(const uint8_t* bytes, frame_size size, cfloat* cells)
{
    unpack_bits(bytes, size.bytes, d_bits.data());
    d_scrambler.scramble(d_bits.data(), 8 * size.bytes);
    loop_for(size).encode(d_bits.data(), as_floats(cells));
}

bool turbo_payload::decode(soft_equaliser& equaliser, frame_size size, uint8_t* bytes,
                           const std::function<bool()>& is_right)
{
    bool is_good = false;
    const auto stop = [&](const uint8_t* bits, bool is_settled) {
        const uint8_t* sequence = d_scrambler.sequence().data();
        for (size_t index = 0; index < size.bytes; ++index) {
            unsigned byte = 0;
            for (int place = 0; place < 8; ++place) {
                byte = 2 * byte + (*bits++ ^ *sequence++);
            }
            bytes[index] = byte;
        }
        is_good = is_right();
        return is_good || is_settled;
    };
    loop_for(size).decode(equaliser, d_settings.iterations, d_bits.data(), std::cref(stop));
    return is_good;
}

} // namespace gr::postofdm::kernel
