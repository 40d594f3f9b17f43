// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_transmitter.h>

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {

burst_transmitter::burst_transmitter(burst_format format)
    : d_format(std::move(format)), d_header_codec(d_format.layout().header_cells()),
      d_padding(known_cells(d_format.layout().carriers().size()))
{
}

size_t burst_transmitter::length(size_t bytes, payload_mode mode) const
{
    const size_t samples = d_format.length(d_format.rows(bytes, mode));
    require(samples <= longest_burst, "the burst's length", samples,
            "at most 8388608 samples; use shorter packets or more carriers");
    return samples;
}

void burst_transmitter::transmit(const uint8_t* payload, size_t bytes, payload_mode mode,
                                 cfloat* out, const std::optional<burst_header>& header)
{
    const size_t total = length(bytes, mode);
    const size_t rows = d_format.rows(bytes, mode);
    const size_t header_cells = d_format.layout().header_cells();
    const size_t used_cells = header_cells + payload_codec::cells(bytes, mode);

    grow(d_cells, used_cells + d_padding.size());
    d_header_codec.encode(
        header.value_or(burst_header{burst_header::current_version, static_cast<uint16_t>(bytes),
                                     mode.constellation_id(), mode.code_id()}),
        d_cells.data());
    d_payload_codec.encode(payload, bytes, mode, &d_cells[header_cells]);
    std::copy(d_padding.begin(), d_padding.end(), &d_cells[used_cells]);
    fill_grid(rows);

    const aligned_vector<cfloat>& lead_in = d_format.lead_in().samples();
    const size_t body_start = d_format.lead_in().body_start();
    d_format.shape().sender().modulate(d_grid.data(), rows, out + body_start);
    std::copy_n(lead_in.begin(), body_start, out);
    for (size_t k = body_start; k < lead_in.size(); ++k) {
        out[k] += lead_in[k];
    }
    std::fill(out + body_start + d_format.body_length(rows), out + total, cfloat{});
    set_level(out, total);
}

void burst_transmitter::fill_grid(size_t rows)
{
    // Every burst writes the same bins, so the unused ones stay zero.
    const burst_layout& layout = d_format.layout();
    const size_t size = d_format.shape().fft_size();
    grow(d_grid, rows * size);
    const cfloat* cells = d_cells.data();
    for (size_t row = 0; row < rows; ++row) {
        const carrier_map& carriers = layout.data_carriers(row, rows);
        carriers.scatter(cells, &d_grid[row * size]);
        cells += carriers.size();
    }
    layout.list_pilot_rows(rows, d_pilot_rows);
    for (const size_t row : d_pilot_rows) {
        layout.pilots().scatter(layout.pilot_values(row), &d_grid[row * size]);
    }
    d_format.shape().pin_pilots(d_grid.data(), rows, {d_pilot_rows, layout.pilots().bins()});
}

void burst_transmitter::set_level(cfloat* samples, size_t count)
{
    // A rare peak lowers the whole burst: clipping it would spoil the spectrum.
    const vec::moments level = vec::measure(samples, count);
    d_gain = std::min<float>(burst_rms / std::sqrt(level.power), largest_burst_peak / level.peak);
    vec::scale(as_floats(samples), as_floats(samples), d_gain, 2 * count);
}

} // namespace gr::postofdm::kernel
