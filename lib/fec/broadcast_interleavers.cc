// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/broadcast_interleavers.h>

#include "dsp/standard_tables.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <cmath>

namespace gr::postofdm::kernel {

extern const char atsc3_interleavers_table[];
extern const char dvbt2_interleavers_table[];

namespace {

constexpr size_t group_size = ldpc_code::group_size;

std::string mode_title(const ldpc_code& code, const std::string& rate, size_t points)
{
    return std::to_string(code.length()) + " " + rate + " " + std::to_string(points);
}

/// Where the codeword has the bit that is at `index` if it is read group by group.
uint16_t from_groups(const ldpc_code& code, size_t index)
{
    const auto [first, stride] = code.place(index / group_size);
    return static_cast<uint16_t>(first + index % group_size * stride);
}

} // namespace

bit_sources atsc3_interleaver(const ldpc_code& code, const std::string& rate, size_t points)
{
    const table_rows rows = table_section(atsc3_interleavers_table, mode_title(code, rate, points));
    require(!rows.empty(), "points", points,
            "4, 16, 64 or 256, or at a length of 64800 also 1024 or 4096");
    const size_t bits = std::lround(std::log2(points));
    bit_sources sources(code.length());
    const size_t in_blocks = rows[0].size() * group_size;
    for (size_t index = 0; index < in_blocks; ++index) {
        const size_t cell = index / bits;
        const size_t group = rows[0][cell / group_size * bits + index % bits];
        sources[index] = from_groups(code, group * group_size + cell % group_size);
    }
    const size_t left = code.length() - in_blocks;
    for (size_t index = 0; index < left; ++index) {
        const size_t read = rows[1][0] == 0 ? index : index % bits * (left / bits) + index / bits;
        const size_t group = rows[1][1 + read / group_size];
        sources[in_blocks + index] = from_groups(code, group * group_size + read % group_size);
    }
    return sources;
}

bit_sources dvbt2_interleaver(const ldpc_code& code, const std::string& rate, size_t points)
{
    bit_sources sources(code.length());
    if (points == 4) {
        // QPSK is not interleaved, but for the parity of the two rates that T2-Lite adds.
        const bool is_lite = rate == "1/3" || rate == "2/5";
        for (size_t index = 0; index < sources.size(); ++index) {
            sources[index] = is_lite ? from_groups(code, index) : index;
        }
        return sources;
    }
    const table_rows rows = table_section(dvbt2_interleavers_table, mode_title(code, rate, points));
    require(!rows.empty(), "points", points, "4, 16, 64 or 256");
    const size_t columns = rows[0].size();
    const size_t height = code.length() / columns;
    for (size_t index = 0; index < sources.size(); ++index) {
        const size_t turn = index % columns;
        const size_t row = (index / columns + height - rows[1][turn]) % height;
        sources[index] = from_groups(code, rows[0][turn] * height + row);
    }
    return sources;
}

} // namespace gr::postofdm::kernel
