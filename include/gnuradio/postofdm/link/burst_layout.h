// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm::kernel {

/// What both ends of a link must agree on, apart from the waveform.
struct link_settings {
    std::vector<int> carriers;
    size_t pilot_carrier_spacing = 4;
    size_t pilot_row_spacing = 4;
    /// A pilot's power over a data cell's.
    double pilot_boost_db = 2;
    /// The preamble's length in half FFT sizes. Zero picks one that suits the carriers.
    size_t preamble_periods = 0;
    /// The largest carrier offset that the receiver looks for, in carrier spacings.
    double max_offset = 8;
    /// The constellation "own", by label and of unit mean power, if there is one.
    std::vector<cfloat> own_points = {};
};

/// The first `count` cells of the pseudo-random QPSK sequence behind preamble, pilots and padding.
std::vector<cfloat> known_cells(size_t count);

/**
 * Where header, payload and pilots lie in a burst's grid.
 *
 * Cells fill the rows in ascending frequency. Every pilot_row_spacing-th row has pilots, and so has
 * the last. The header takes whole rows, the last of which has pilots too.
 */
class burst_layout
{
public:
    burst_layout(size_t fft_size, const link_settings& settings);

    const carrier_map& carriers() const { return d_carriers; }
    const carrier_map& pilots() const { return d_pilots; }
    size_t pilot_carrier_spacing() const { return d_carrier_spacing; }
    size_t pilot_row_spacing() const { return d_row_spacing; }
    float pilot_power() const { return d_pilot_power; }
    /// The values of a row's pilots.
    const cfloat* pilot_values(size_t row) const;

    bool has_pilots(size_t row, size_t rows) const
    {
        return row % d_row_spacing == 0 || row + 1 == rows;
    }
    void list_pilot_rows(size_t rows, std::vector<size_t>& list) const;
    /// The carriers of a row that hold header or payload.
    const carrier_map& data_carriers(size_t row, size_t rows) const
    {
        return has_pilots(row, rows) ? d_between_pilots : d_carriers;
    }

    size_t header_rows() const { return d_header_rows; }
    size_t header_cells() const { return d_header_cells; }
    /// The rows of a burst with this many payload cells, header included.
    size_t rows(size_t payload_cells) const;

private:
    size_t d_carrier_spacing;
    size_t d_row_spacing;
    float d_pilot_power;
    carrier_map d_carriers;
    carrier_map d_pilots;
    carrier_map d_between_pilots;
    std::vector<cfloat> d_pilot_values;
    size_t d_header_rows = 0;
    size_t d_header_cells = 0;
};

} // namespace gr::postofdm::kernel
