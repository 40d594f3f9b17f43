// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/iterative_waveform.h>
#include <gnuradio/postofdm/link/burst_grid.h>

namespace gr::postofdm::kernel {

class cell_weights;

/**
 * The equaliser of a payload's turbo loop. Its real symbols are the real and imaginary parts of the
 * payload cells. It lays out the burst around their means as the transmitter would, so that header,
 * padding and pilots are cancelled with them.
 */
class burst_canceller : public soft_equaliser
{
public:
    /// Keeps references to `format` and to `shape`, its waveform.
    burst_canceller(const burst_format& format, iterative_waveform& shape);

    /// Starts on the burst whose row 0 is at `body`. `weights`, unless null, apply to its cells.
    void observe(const cfloat* body, size_t bytes, payload_mode mode, channel_state& channel,
                 const cell_weights* weights = nullptr);
    void estimate(size_t group, const float* means, const float* variances, float* estimates,
                  float* errors) override;

    /**
     * Writes the payload cells and the variances of their errors: with the interference of the
     * cells `sent` taken out, or as last estimated if that is null.
     */
    void finish(const cfloat* sent, cfloat* cells, float* variances);

private:
    void estimate_grid(const float* means, float variance);
    void gather(const aligned_vector<cfloat>& grid, cfloat* cells);

    const burst_format& d_format;
    iterative_waveform& d_shape;
    burst_grid d_means;
    size_t d_rows = 0;
    size_t d_payload_cells = 0;
    aligned_vector<cfloat> d_estimate_grid;
    aligned_vector<cfloat> d_error_grid;
    aligned_vector<cfloat> d_estimates;
    aligned_vector<cfloat> d_errors;
};

} // namespace gr::postofdm::kernel
