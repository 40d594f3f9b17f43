// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/zigzag_interleaver.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <array>

namespace gr::postofdm::kernel {
namespace {

// Chosen by a search for the least loss on fading channels, among the triples that keep successive
// cells far apart in frequency on every grid of 224 to 300 carriers.
constexpr ptrdiff_t columns = 101;
constexpr ptrdiff_t sweep_shift = 42;
constexpr ptrdiff_t row_shift = 40;

ptrdiff_t shift_column(ptrdiff_t column, ptrdiff_t shift)
{
    return column >= columns - shift ? column - (columns - shift) : column + shift;
}

/// Calls visit(k, cell) for the kth cell taken, in order.
template <typename Visit>
void visit_cells(size_t cells, Visit visit)
{
    const auto rows = static_cast<ptrdiff_t>(divide_up(cells, columns));
    const ptrdiff_t first_row_start = static_cast<ptrdiff_t>(cells) - rows * columns;
    size_t taken = 0;
    ptrdiff_t row_start = first_row_start;
    ptrdiff_t column = 0;
    for (ptrdiff_t sweep = 0; sweep < columns; ++sweep) {
        if (sweep % 2 == 1) {
            for (ptrdiff_t row = rows - 1; row > 0; --row) {
                visit(taken++, row_start + column);
                row_start -= columns;
                column = shift_column(column, columns - row_shift);
            }
        }
        if (row_start + column >= 0) {
            visit(taken++, row_start + column);
        }
        if (sweep % 2 == 0) {
            for (ptrdiff_t row = 1; row < rows; ++row) {
                row_start += columns;
                column = shift_column(column, row_shift);
                visit(taken++, row_start + column);
            }
        }
        column = shift_column(column, sweep_shift);
    }
}

template <size_t Bits>
void interleave_cells(size_t cells, uint8_t* coded, uint8_t* labels)
{
    // Labels are assembled in the order of the visit, in runs that the compiler can vectorise.
    constexpr size_t run = 48 * Bits;
    std::array<uint8_t, run + Bits> weights{};
    for (size_t i = 0; i < weights.size(); ++i) {
        weights[i] = 1 << (Bits - 1 - i % Bits);
    }
    for (size_t first = 0; first < cells; first += run) {
        const size_t count = std::min(run, cells - first);
        std::array<uint8_t, run> assembled{};
        for (size_t pass = 0; pass < Bits; ++pass) {
            const uint8_t* const bits = coded + pass * cells + first;
            for (size_t i = 0; i < count; ++i) {
                assembled[i] |= -bits[i] & weights[pass + i];
            }
        }
        std::copy_n(assembled.begin(), count, coded + first);
    }
    visit_cells(cells, [=](size_t taken, size_t cell) { labels[cell] = coded[taken]; });
}

template <size_t Bits>
void deinterleave_cells(size_t cells, const float* by_cell, float* coded)
{
    std::array<uint8_t, 2 * Bits> places{};
    for (size_t i = 0; i < places.size(); ++i) {
        places[i] = i % Bits;
    }
    visit_cells(cells, [=](size_t taken, size_t cell) {
        const uint8_t* const place = &places[taken % Bits];
        for (size_t pass = 0; pass < Bits; ++pass) {
            coded[pass * cells + taken] = by_cell[cell * Bits + place[pass]];
        }
    });
}

/// Calls work(bits) with `bits` as a compile-time constant.
template <unsigned Bits = zigzag_interleaver::max_bits_per_cell, typename Work>
void with_constant(unsigned bits, Work work)
{
    if (bits == Bits) {
        work(std::integral_constant<size_t, Bits>());
    } else if constexpr (Bits > 1) {
        with_constant<Bits - 1>(bits, work);
    }
}

} // namespace

zigzag_interleaver::zigzag_interleaver(size_t cells, unsigned bits_per_cell)
    : d_cells(require_range("cells", cells, 1, 1 << 30)),
      d_bits_per_cell(require_range("bits_per_cell", bits_per_cell, 1, max_bits_per_cell))
{
}

void zigzag_interleaver::interleave(uint8_t* coded, uint8_t* labels) const
{
    with_constant(d_bits_per_cell,
                  [&](auto bits) { interleave_cells<bits()>(d_cells, coded, labels); });
}

void zigzag_interleaver::deinterleave(const float* by_cell, float* coded) const
{
    with_constant(d_bits_per_cell,
                  [&](auto bits) { deinterleave_cells<bits()>(d_cells, by_cell, coded); });
}

} // namespace gr::postofdm::kernel
