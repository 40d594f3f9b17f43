// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_grid.h>

namespace gr::postofdm::kernel {

burst_grid::burst_grid(const burst_layout& layout)
    : d_header_cells(layout.header_cells()), d_header_codec(d_header_cells),
      d_padding(known_cells(layout.carriers().size()))
{
}

cfloat* burst_grid::start(const burst_header& header, size_t payload_cells)
{
    const size_t used_cells = d_header_cells + payload_cells;
    grow(d_cells, used_cells + d_padding.size());
    d_header_codec.encode(header, d_cells.data());
    std::copy(d_padding.begin(), d_padding.end(), &d_cells[used_cells]);
    return &d_cells[d_header_cells];
}

const cfloat* burst_grid::fill(const burst_format& format, size_t rows)
{
    // Every burst writes the same bins, so the unused ones stay zero.
    const burst_layout& layout = format.layout();
    const size_t size = format.shape().fft_size();
    grow(d_grid, rows * size);
    const cfloat* cells = d_cells.data();
    if (format.shape().spread_rows() > 0) {
        d_spread_cells = d_cells;
        d_spreader.spread(format, rows, d_spread_cells.data());
        cells = d_spread_cells.data();
    }
    for (size_t row = 0; row < rows; ++row) {
        const carrier_map& carriers = layout.data_carriers(row, rows);
        carriers.scatter(cells, &d_grid[row * size]);
        cells += carriers.size();
    }
    layout.list_pilot_rows(rows, d_pilot_rows);
    for (const size_t row : d_pilot_rows) {
        layout.pilots().scatter(layout.pilot_values(row), &d_grid[row * size]);
    }
    format.shape().pin_pilots(d_grid.data(), rows, {d_pilot_rows, layout.pilots().bins()});
    return d_grid.data();
}

} // namespace gr::postofdm::kernel
