// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_canceller.h>

#include "link/cell_weights.h"

#include <gnuradio/postofdm/link/payload_codec.h>

namespace gr::postofdm::kernel {

burst_canceller::burst_canceller(const burst_format& format, iterative_waveform& shape)
    : d_format(format), d_shape(shape), d_means(format.layout())
{
}

void burst_canceller::observe(const cfloat* body, size_t bytes, payload_mode mode,
                              channel_state& channel, const cell_weights* weights)
{
    d_rows = d_format.rows(bytes, mode);
    d_payload_cells = payload_codec::cells(bytes, mode);
    d_means.start(header_for(bytes, mode), d_payload_cells);
    grow(d_estimate_grid, d_rows * d_shape.fft_size());
    grow(d_error_grid, d_estimate_grid.size());
    grow(d_estimates, d_rows * d_format.layout().carriers().size());
    grow(d_errors, d_estimates.size());

    float* const variances = as_floats(d_error_grid.data());
    d_shape.demodulator().demodulate(body, 0, d_rows, channel, d_estimate_grid.data(), variances);
    for (size_t row = 0; weights != nullptr && row < d_rows; ++row) {
        const size_t first = row * d_shape.fft_size();
        weights->apply(row, &d_estimate_grid[first], variances + first);
    }
    d_shape.observe(d_estimate_grid.data(), variances, d_rows);
}

void burst_canceller::gather(const aligned_vector<cfloat>& grid, cfloat* cells)
{
    for (size_t row = d_format.layout().header_rows(); row < d_rows; ++row) {
        const carrier_map& carriers = d_format.layout().data_carriers(row, d_rows);
        carriers.gather(&grid[row * d_shape.fft_size()], cells);
        cells += carriers.size();
    }
}

void burst_canceller::estimate_grid(const float* means, float variance)
{
    std::copy_n(means, 2 * d_payload_cells, as_floats(d_means.payload_cells()));
    d_shape.estimate(d_means.fill(d_format, d_rows), variance, d_estimate_grid.data(),
                     d_error_grid.data());
    gather(d_estimate_grid, d_estimates.data());
    gather(d_error_grid, d_errors.data());
}

void burst_canceller::estimate(size_t /*group*/, const float* means, const float* variances,
                               float* estimates, float* errors)
{
    estimate_grid(means, variances[0]);
    std::copy_n(as_floats(d_estimates.data()), 2 * d_payload_cells, estimates);
    std::copy_n(as_floats(d_errors.data()), 2 * d_payload_cells, errors);
}

void burst_canceller::finish(const cfloat* sent, cfloat* cells, float* variances)
{
    if (sent != nullptr) {
        estimate_grid(as_floats(sent), 0);
    }
    std::copy_n(d_estimates.begin(), d_payload_cells, cells);
    for (size_t cell = 0; cell < d_payload_cells; ++cell) {
        variances[cell] = d_errors[cell].real() + d_errors[cell].imag();
    }
}

} // namespace gr::postofdm::kernel
