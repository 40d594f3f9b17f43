// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <string>

namespace gr::postofdm::kernel {

/**
 * A systematic quasi-cyclic LDPC code of ATSC 3.0 or DVB-T2.
 *
 * Bits come in groups of 360, and checks in layers of 360. Layer l produces parity group l. The
 * first q layers are accumulated: check i of layer l also includes parity bit i of layer l - 1,
 * and in layer 0 parity bit i - 1 of layer q - 1, if i > 0. Only ATSC's type A codes have further
 * layers, whose parity bits are in no other check.
 *
 * A codeword is in its standard's order. With further layers that is group by group; without, the
 * parity bits follow the accumulator, so that bit i of parity group l is parity bit q i + l.
 */
class ldpc_code
{
public:
    static constexpr size_t group_size = 360;

    /// Check i of a layer includes bit (i + shift) mod 360 of `group`.
    struct circulant {
        uint16_t group;
        uint16_t shift;
    };
    using layer = std::vector<circulant>;

    /// `standard` is "atsc3" or "dvbt2", `length` 16200 or 64800, and `rate` such as "10/15".
    ldpc_code(const std::string& standard, size_t length, const std::string& rate);

    /// The rates that a standard has at a length, by their names there.
    static std::vector<std::string> rates(const std::string& standard, size_t length);

    size_t length() const { return (d_data_groups + d_layers.size()) * group_size; }
    size_t data_bits() const { return d_data_groups * group_size; }
    /// The ones of the parity-check matrix.
    size_t edges() const;

    /// The circulants of each layer, without those of the parity bits that it implies.
    const std::vector<layer>& layers() const { return d_layers; }
    size_t accumulated_layers() const { return d_accumulated_layers; }

    /// Bit i of a group is bit first + i * stride of the codeword.
    struct group_place {
        size_t first;
        size_t stride;
    };
    group_place place(size_t group) const;

    /// Turns data_bits() items, of which it uses the lowest bits, into length() items.
    void encode(const uint8_t* bits, uint8_t* codeword) const;

private:
    size_t d_data_groups;
    size_t d_accumulated_layers;
    std::vector<layer> d_layers;
};

} // namespace gr::postofdm::kernel
