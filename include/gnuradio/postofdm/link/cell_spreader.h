// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm::kernel {

/**
 * Applies a waveform's spread() to a burst's data cells, which are listed row by row.
 *
 * Header and payload are each cut into blocks of spread_rows() rows. A block's rows with pilots
 * have fewer data cells, so they are spread apart from its other rows.
 */
class cell_spreader
{
public:
    /// `cells` are those of all `rows` rows.
    void spread(const burst_format& format, size_t rows, cfloat* cells);
    /// `cells` are those of the header alone, or of the payload if that starts at `first_row`.
    void despread(const burst_format& format, size_t first_row, size_t rows, cfloat* cells,
                  float* variances);

private:
    /// `variances` is null when spreading. Returns the number of cells.
    size_t transform(const burst_format& format, size_t first_row, size_t rows, cfloat* cells,
                     float* variances);

    std::vector<size_t> d_row_starts;
    aligned_vector<cfloat> d_cells;
    aligned_vector<float> d_variances;
};

} // namespace gr::postofdm::kernel
