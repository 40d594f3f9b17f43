// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/ftn_lattice.h>
#include <gnuradio/postofdm/waveform/waveform.h>

#include <array>

namespace gr::postofdm::kernel {

/**
 * Pilots among faster-than-Nyquist symbols. As in oqam_waveform, a pilot is a whole cell, probed
 * with the sum of its two pulses and chosen so that the probe's output is known. Here the weights
 * of its neighbours change from row to row.
 */
class ftn_pilots
{
public:
    explicit ftn_pilots(ftn_lattice lattice);

    // These four are those of a waveform.
    const cfloat* probe(const cfloat* samples, size_t row);
    double probe_noise_gain() const { return d_bank.noise_gain(); }
    void pin(cfloat* grid, size_t rows, pilot_positions pilots);
    double pinning_power() const { return d_pinning_power; }

private:
    /// A real symbol p carriers and q symbols from a pilot's first, and what it adds to the probe.
    struct neighbour {
        int p;
        int q;
        std::array<cfloat, 2> weights; ///< For pilots in even and in odd bins.
    };

    cdouble weight(ptrdiff_t m, size_t row, int p, int q) const;
    const std::vector<neighbour>& neighbours(size_t row);
    float pin_row(cfloat* grid, size_t rows, size_t row, const std::vector<uint32_t>& bins,
                  const cfloat* wanted);

    ftn_lattice d_lattice;
    double d_gain;
    analysis_bank d_bank;
    std::vector<neighbour> d_places;
    /// For each row of the lattice's period, filled on first use.
    std::vector<std::vector<neighbour>> d_neighbours;
    double d_pinning_power = 0;
    std::vector<cfloat> d_wanted;
    std::vector<float> d_corrections;
};

} // namespace gr::postofdm::kernel
