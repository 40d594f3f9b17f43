// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm::kernel {

/// One summand of symbol_planes::combine(), with a weight for even carriers and one for odd ones.
struct plane_term {
    ptrdiff_t offset;
    float weights[2];
};

/**
 * Several grids of real symbols, each with a row for every symbol time and a column for every
 * carrier of a band. Margins of zeros let a filter run over the edges. Column 0 is an even carrier.
 */
class symbol_planes
{
public:
    /// Carriers fft_size apart are the same but for `alias_sign`.
    symbol_planes(const carrier_map& carriers, float alias_sign, size_t planes, size_t row_margin,
                  size_t column_margin);

    /// Sets the number of rows. A change makes all values zero.
    void resize(size_t symbols);
    size_t symbols() const { return d_symbols; }
    size_t width() const { return d_width; }
    size_t column(size_t bin) const;

    /// The distance to the value `planes` planes, `p` carriers and `q` symbols further on.
    ptrdiff_t offset(ptrdiff_t planes, ptrdiff_t p, ptrdiff_t q) const
    {
        const auto rows = static_cast<ptrdiff_t>(d_symbols + d_row_margin);
        return (planes * rows + q) * static_cast<ptrdiff_t>(d_stride) + p;
    }
    float* row(size_t plane, size_t symbol)
    {
        return &d_values[offset(plane, d_column_margin, d_row_margin + symbol)];
    }

    /// Copies between a row and the band's bins of a row in FFT order.
    void load(float* row, const float* bins) const;
    void store(const float* row, float* bins) const;
    /// Clears a row's unused carriers, and repeats in its margins the carriers that alias there.
    void seal(float* row) const;

    /// out = base + factor * the sum of the terms, around `source`. `base` may be null.
    void combine(float* out, const float* base, float factor, const float* source,
                 const plane_term* terms, size_t count) const;

private:
    struct alias {
        ptrdiff_t column;
        ptrdiff_t source;
        float sign;
    };

    size_t d_fft_size;
    carrier_band d_band;
    size_t d_planes;
    size_t d_row_margin;
    size_t d_column_margin;
    size_t d_width;
    size_t d_stride;
    size_t d_symbols = 0;
    std::vector<ptrdiff_t> d_unused;
    std::vector<alias> d_aliases;
    aligned_vector<float> d_values;
};

} // namespace gr::postofdm::kernel
