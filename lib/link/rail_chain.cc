// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/rail_chain.h"

#include "fec/bit_packing.h"

namespace gr::postofdm::kernel {

rail_chain::rail_chain(std::shared_ptr<soft_code> code, const turbo_settings& settings)
    : d_code(std::move(code)), d_iterations(settings.iterations),
      d_scrambler(8 * largest_frame_bytes), d_bits(8 * largest_frame_bytes),
      d_loop(settings.feedback)
{
    for (unsigned bits = 1; bits <= soft_pam::most_bits; ++bits) {
        d_pams.emplace_back(2 * bits, true);
    }
}

void rail_chain::set_frame(const frame_format& format)
{
    if (format.bytes == d_bytes && format.mode.bits_per_cell() == d_bits_per_cell) {
        return;
    }
    const soft_pam& pam = d_pams.at((format.mode.bits_per_cell() - 1) / 2);
    d_code->set_data_bits(8 * format.bytes);
    d_loop.set_frame(d_code, placement(2 * format.cells, pam.bits()), pam);
    d_bytes = format.bytes;
    d_bits_per_cell = format.mode.bits_per_cell();
}

const bit_placement& rail_chain::placement(size_t symbols, unsigned bits_per_symbol)
{
    const auto* const recursive = dynamic_cast<const rsc_code*>(d_code.get());
    if (recursive == nullptr) {
        return d_placer.shuffle(symbols, bits_per_symbol, d_code->coded_bits());
    }
    // A trellis is punctured evenly, and keeps its systematic bits.
    d_rules.steps = recursive->steps();
    d_rules.outputs = recursive->trellis().outputs();
    d_rules.bits_per_symbol = bits_per_symbol;
    d_rules.group_ends.assign(1, symbols);
    return d_placer.place(d_rules);
}

void rail_chain::encode(const uint8_t* bytes, cfloat* cells)
{
    unpack_bits(bytes, d_bytes, d_bits.data());
    d_scrambler.scramble(d_bits.data(), 8 * d_bytes);
    d_loop.encode(d_bits.data(), as_floats(cells));
}

void rail_chain::decode(soft_equaliser& equaliser, uint8_t* bytes, const frame_check& is_right)
{
    const auto stop = [&](const uint8_t* bits, bool is_settled) {
        const uint8_t* sequence = d_scrambler.sequence().data();
        for (size_t index = 0, count = d_bytes; index < count; ++index) {
            unsigned byte = 0;
            for (int place = 0; place < 8; ++place) {
                byte = 2 * byte + (*bits++ ^ *sequence++);
            }
            bytes[index] = byte;
        }
        return is_right() || is_settled;
    };
    d_loop.decode(equaliser, d_iterations, d_bits.data(), std::cref(stop));
}

} // namespace gr::postofdm::kernel
