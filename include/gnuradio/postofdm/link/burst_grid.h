// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/cell_spreader.h>
#include <gnuradio/postofdm/link/header_codec.h>

namespace gr::postofdm::kernel {

inline burst_header header_for(size_t bytes, payload_mode mode)
{
    return {burst_header::current_version, static_cast<uint16_t>(bytes), mode.constellation_id(),
            mode.code_id()};
}

/// Lays out the grid of a burst: header, payload, padding and pinned pilots.
class burst_grid
{
public:
    explicit burst_grid(const burst_layout& layout);

    /// Starts a burst, and returns where its `payload_cells` cells must be written.
    cfloat* start(const burst_header& header, size_t payload_cells);
    cfloat* payload_cells() { return d_cells.data() + d_header_cells; }
    const cfloat* payload_cells() const { return d_cells.data() + d_header_cells; }

    /// Returns the grid for the payload cells as they are now. It is valid until the next call.
    const cfloat* fill(const burst_format& format, size_t rows);

private:
    size_t d_header_cells;
    header_codec d_header_codec;
    std::vector<cfloat> d_padding;
    std::vector<size_t> d_pilot_rows;
    aligned_vector<cfloat> d_cells;
    cell_spreader d_spreader;
    aligned_vector<cfloat> d_spread_cells;
    aligned_vector<cfloat> d_grid;
};

} // namespace gr::postofdm::kernel
