// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/turbo_layout.h>

#include "dsp/standard_tables.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <optional>

namespace gr::postofdm::kernel {

extern const char lte_interleavers_table[];

namespace {

/// The feedback's period. At its multiples, no state leads back to itself for every input.
constexpr size_t feedback_period = 7;
constexpr size_t lte_columns = 32;
constexpr size_t longest_lte_output = size_t{1} << 24;

size_t reversed_five_bits(size_t value)
{
    size_t reversed = 0;
    for (size_t bit = 0; bit < 5; ++bit) {
        reversed = 2 * reversed + ((value >> bit) & 1);
    }
    return reversed;
}

/// The place in the mother codeword of bit k of the standard's stream d(stream).
uint32_t lte_place(size_t data_bits, size_t stream, size_t k)
{
    const size_t steps = data_bits + turbo_layout::memory;
    if (k < data_bits) {
        return (stream == 2 ? 3 : stream) * steps + k;
    }
    // The twelve bits of the tails fill the last four columns, as input and parity of each step.
    const size_t tail = 3 * (k - data_bits) + stream;
    return (2 * (tail / 6) + tail % 2) * steps + data_bits + tail % 6 / 2;
}

/// The circular buffer, which is empty where the standard has a dummy bit.
std::vector<std::optional<uint32_t>> lte_buffer(size_t data_bits)
{
    const size_t rows = divide_up(data_bits + 4, lte_columns);
    const size_t size = rows * lte_columns;
    const size_t dummies = size - (data_bits + 4);
    std::vector<std::optional<uint32_t>> buffer(3 * size);
    for (size_t k = 0; k < size; ++k) {
        const size_t read = reversed_five_bits(k / rows) + lte_columns * (k % rows);
        for (size_t stream = 0; stream < 3; ++stream) {
            const size_t source = stream == 2 ? (read + 1) % size : read;
            if (source >= dummies) {
                buffer[stream == 0 ? k : size + 2 * k + stream - 1] =
                    lte_place(data_bits, stream, source - dummies);
            }
        }
    }
    return buffer;
}

std::string nearest_sizes(const std::vector<size_t>& sizes, size_t wanted)
{
    const auto above = std::lower_bound(sizes.begin() + 1, sizes.end() - 1, wanted);
    return std::to_string(*(above - 1)) + " or " + std::to_string(*above);
}

} // namespace

turbo_layout turbo_layout::tail_biting(const std::vector<int64_t>& permutation,
                                       const std::vector<uint8_t>& data_mask,
                                       const std::vector<uint8_t>& parity_mask)
{
    const size_t size = permutation.size();
    require_range("the length of permutation", size, 8, longest);
    require(size % feedback_period != 0, "the length of permutation", size,
            "no multiple of 7, as such a code cannot bite its tail");
    turbo_layout layout;
    std::vector<bool> is_taken(size);
    for (const int64_t place : permutation) {
        require_range("an entry of permutation", place, 0, static_cast<double>(size - 1));
        require(!is_taken[place], "an entry of permutation", place, "there only once");
        is_taken[place] = true;
        layout.d_permutation.push_back(static_cast<uint32_t>(place));
    }
    require_range("the length of data_mask", data_mask.size(), 1, static_cast<double>(size));
    require_range("the length of parity_mask", parity_mask.size(), 1, static_cast<double>(size));
    for (const size_t stream : {0, 1, 3}) {
        const std::vector<uint8_t>& mask = stream == 0 ? data_mask : parity_mask;
        for (size_t k = 0; k < size; ++k) {
            if (mask[k % mask.size()] != 0) {
                layout.d_sent.push_back(stream * size + k);
            }
        }
    }
    require(layout.d_sent.size() >= size, "the number of bits that the masks keep",
            layout.d_sent.size(), "at least that of the data, " + std::to_string(size));
    return layout;
}

std::vector<size_t> turbo_layout::lte_sizes()
{
    std::vector<size_t> sizes;
    for (const auto& row : table_section(lte_interleavers_table, "qpp")) {
        sizes.push_back(row[0]);
    }
    return sizes;
}

turbo_layout turbo_layout::lte(size_t data_bits, size_t length, size_t rv)
{
    const std::vector<size_t> sizes = lte_sizes();
    const auto found = std::find(sizes.begin(), sizes.end(), data_bits);
    require(found != sizes.end(), "data_bits", data_bits,
            "one of LTE's sizes, such as " + nearest_sizes(sizes, data_bits));
    require_range("length", length, 1, longest_lte_output);
    require_range("rv", rv, 0, 3);

    turbo_layout layout;
    layout.d_is_terminated = true;
    const auto row = table_section(lte_interleavers_table, "qpp")[found - sizes.begin()];
    for (uint64_t i = 0; i < data_bits; ++i) {
        layout.d_permutation.push_back((row[1] * i + row[2] * i * i) % data_bits);
    }
    const auto buffer = lte_buffer(data_bits);
    const size_t rows = buffer.size() / (3 * lte_columns);
    for (size_t k = rows * (24 * rv + 2); layout.d_sent.size() < length; ++k) {
        if (const std::optional<uint32_t> place = buffer[k % buffer.size()]) {
            layout.d_sent.push_back(*place);
        }
    }
    return layout;
}

} // namespace gr::postofdm::kernel
