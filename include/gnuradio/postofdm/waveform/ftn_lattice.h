// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * The pulses of faster-than-Nyquist OQAM. With M = fft_size and N = floor(tau M / 2), real symbol n
 * on carrier m, from -M/2 to M/2 - 1, has the pulse
 *
 *     g(k - nN) (-1)^(nm) i^(n+m) exp(2 pi i m (k - c) / M).
 *
 * c is the centre of g, to half a sample, less the nearest multiple of M/2. It is zero for the
 * built-in pulses, and tau = 1 then gives the pulses of oqam_modulator.
 */
class ftn_lattice
{
public:
    ftn_lattice(std::vector<float> pulse, size_t fft_size, double tau);

    const std::vector<float>& pulse() const { return d_pulse; }
    double pulse_energy() const { return d_energy; }
    size_t fft_size() const { return d_fft_size; }
    size_t hop() const { return d_hop; }
    /// The samples by which a symbol outlasts its hop.
    size_t tail() const { return d_pulse.size() - d_hop; }
    /// The samples of a burst of real symbols.
    size_t length(size_t symbols) const { return symbols == 0 ? 0 : symbols * d_hop + tail(); }

    /// For the filter bank: the origin of a symbol's phases, and the factor for each of its bins.
    ptrdiff_t origin(size_t symbol) const;
    const cfloat* factors(size_t symbol) const { return &d_factors[symbol % 4 * d_fft_size]; }

    /// Pulses overlap up to this many symbols apart.
    int reach() const { return d_reach; }
    /// coupling() repeats after this many symbols, a multiple of four.
    size_t period() const;
    /// The pulse of carrier m + M is that of carrier m times this sign.
    float alias_sign() const;

    /**
     * What a unit symbol at (m + p, n + q) adds to the matched filter's complex output for (m, n).
     * The real part is the interference coefficient. Of m only the parity matters.
     */
    cdouble coupling(ptrdiff_t m, ptrdiff_t n, int p, int q) const;

private:
    std::vector<float> d_pulse;
    double d_energy;
    size_t d_fft_size;
    size_t d_hop;
    double d_centre;
    int d_reach;
    aligned_vector<cfloat> d_factors;
    /// For q from -reach() up, the FFT of g(k) g(k - qN) over the pulse's energy.
    std::vector<cfloat> d_overlaps;
};

} // namespace gr::postofdm::kernel
