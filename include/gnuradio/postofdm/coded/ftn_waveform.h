// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/iterative_waveform.h>
#include <gnuradio/postofdm/waveform/ftn_equaliser.h>
#include <gnuradio/postofdm/waveform/ftn_pilots.h>

namespace gr::postofdm::kernel {

/// Faster-than-Nyquist OQAM for the burst link. `carriers` are those of the link.
class ftn_waveform : public iterative_waveform
{
public:
    ftn_waveform(const ftn_lattice& lattice, const std::vector<int>& carriers,
                 const ftn_equaliser_settings& equaliser, turbo_settings turbo);

    const cfloat* probe(const cfloat* samples, size_t row) override
    {
        return d_pilots.probe(samples, row);
    }
    double probe_noise_gain() const override { return d_pilots.probe_noise_gain(); }
    void pin_pilots(cfloat* grid, size_t rows, pilot_positions pilots) override
    {
        d_pilots.pin(grid, rows, pilots);
    }
    double pinning_power() const override { return d_pilots.pinning_power(); }

    void observe(const cfloat* cells, const float* variances, size_t rows) override;
    void estimate(const cfloat* means, float variance, cfloat* estimates, cfloat* errors) override;

private:
    void split(const cfloat* cells);
    void join(const aligned_vector<float>& values, cfloat* cells) const;

    ftn_pilots d_pilots;
    ftn_equaliser d_equaliser;
    carrier_band d_band;
    size_t d_rows = 0;
    aligned_vector<float> d_values;
    aligned_vector<float> d_estimates;
    aligned_vector<float> d_errors;
};

} // namespace gr::postofdm::kernel
