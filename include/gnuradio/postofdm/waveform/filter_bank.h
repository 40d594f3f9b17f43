// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/fft.h>

namespace gr::postofdm::kernel {

/// Returns the sum of the squared taps, and throws unless they are finite and not all zero.
double checked_pulse_energy(const std::vector<float>& pulse);

/**
 * The synthesis half of the filter-bank engine: inverse FFT, repeat, window, overlap-add.
 *
 * Symbol n adds pulse[k] * sum_m bins[m] exp(2 pi i m (k - origin) / fft_size) to the output at
 * n * hop + k.
 */
class synthesis_bank
{
public:
    synthesis_bank(const std::vector<float>& pulse, size_t fft_size, size_t hop);

    size_t fft_size() const { return d_inverse.size(); }
    size_t hop() const { return d_hop; }
    /// The samples by which the last symbol outlasts its hop.
    size_t tail() const { return d_overlap.size(); }

    /// The unscaled inverse FFT of fft_size() bins. Valid until the next transform.
    const cfloat* transform(const cfloat* bins) { return d_inverse.execute(bins); }
    /// Adds a symbol, given as one period of its transform, and writes the next hop() samples.
    void push(const cfloat* period, ptrdiff_t origin, cfloat* out);
    /// Writes the remaining tail() samples and resets.
    void flush(cfloat* out);
    void reset();

private:
    size_t d_hop;
    fft d_inverse;
    aligned_vector<float> d_window; // Each tap twice, for the real and the imaginary part.
    aligned_vector<cfloat> d_overlap;
};

/**
 * The analysis half of the filter-bank engine: window, fold, FFT.
 *
 * bins[m] = gain * sum_k pulse[k] samples[k] exp(-2 pi i m (k - origin) / fft_size).
 */
class analysis_bank
{
public:
    analysis_bank(const std::vector<float>& pulse, size_t fft_size, double gain);

    size_t fft_size() const { return d_forward.size(); }
    size_t length() const { return d_window.size() / 2; }
    /// The variance of a bin for white noise of unit variance.
    double noise_gain() const { return d_noise_gain; }

    /// Reads length() samples and returns fft_size() bins, which are valid until the next call.
    cfloat* analyse(const cfloat* samples, ptrdiff_t origin = 0);

private:
    fft d_forward;
    aligned_vector<float> d_window;
    double d_noise_gain;
};

} // namespace gr::postofdm::kernel
