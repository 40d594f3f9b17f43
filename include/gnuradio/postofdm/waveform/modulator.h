// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// Turns rows of complex cells into samples. A row has fft_size() cells; cell m is FFT bin m.
class modulator
{
public:
    virtual ~modulator() = default;

    virtual size_t fft_size() const = 0;
    /// The samples from one row to the next.
    virtual size_t row_hop() const = 0;
    /// The samples by which the last row outlasts its hop.
    virtual size_t tail() const = 0;

    /// Adds a row and writes the next row_hop() samples.
    virtual void push(const cfloat* row, cfloat* out) = 0;
    /// Writes the remaining tail() samples and resets.
    virtual void flush(cfloat* out) = 0;
    virtual void reset() = 0;
    /// If so, only modulate() may be called, and neither push() nor flush().
    virtual bool needs_whole_burst() const { return false; }

    /// The samples of a burst of `rows` rows.
    size_t length(size_t rows) const { return rows == 0 ? 0 : rows * row_hop() + tail(); }

    /// Writes a whole burst of length(rows) samples.
    virtual void modulate(const cfloat* grid, size_t rows, cfloat* out)
    {
        reset();
        for (size_t row = 0; row < rows; ++row) {
            push(grid + row * fft_size(), out + row * row_hop());
        }
        if (rows != 0) {
            flush(out + rows * row_hop());
        }
    }
};

} // namespace gr::postofdm::kernel
