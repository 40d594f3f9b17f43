// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/carriers.h>

#include <array>

namespace gr::postofdm::kernel {

/**
 * The frequency-domain half of the FS and OS receivers: it equalises a fine spectrum X of
 * N = S M bins by C, and filters it with the pulse's spectrum T down to M real symbols,
 * a_n(m) = Re(i^-(n+m) exp(2 pi i m lead / M) sum_d T(d) (CX)(Sm + d)) / (N sum g^2),
 * where T(d) = sum_k g(k) exp(2 pi i d (k + lead) / N) and lead = (N - pulse length) / 2.
 *
 * The spectrum is dealt into S planes of real and S of imaginary parts, with the factor i^-m folded
 * into the equaliser. Each tap is then one real multiplication on one shifted plane.
 */
class spread_filter
{
public:
    /// Keeps the taps d from `first_tap` to `last_tap`. The pulse's length is a multiple of M.
    spread_filter(const std::vector<float>& pulse, size_t fft_size, size_t spectrum_size,
                  ptrdiff_t first_tap, ptrdiff_t last_tap);

    /// Limits the work to a band, and makes the channel flat.
    void set_band(carrier_band band);

    /**
     * Sets C = conj(H) / (|H|^2 + noise) from N bins of H, or from a flat H if `response` is null.
     * `noise` is relative to a symbol's power; zero gives zero forcing.
     */
    void set_response(const cfloat* response, float noise);

    /// Writes the band's unbiased real symbols into their bins of `values`.
    void apply(const cfloat* spectrum, size_t symbol, float* values);
    /// Scales the band's bins of `values`, filtered elsewhere with the same C, to be unbiased.
    void unbias(float* values) const;
    /// Writes the band's error variances, relative to a symbol's power, into their bins.
    void copy_variances(float* variances) const;

private:
    void deal(const cfloat* spectrum, float* planes);
    void make_terms();

    size_t d_fft_size;
    size_t d_phases; // S
    ptrdiff_t d_first_tap;
    std::vector<cdouble> d_taps;
    ptrdiff_t d_turns_per_carrier; // The factor on carrier m is i^(m times this).

    carrier_band d_band{};
    carrier_band d_reach{};                        // The band, widened by the taps.
    size_t d_stride = 0;                           // Of a plane.
    std::array<std::vector<vec::term>, 4> d_terms; // By symbol modulo 4.
    std::vector<vec::term> d_error_terms;
    aligned_vector<float> d_planes;
    aligned_vector<float> d_equaliser;
    aligned_vector<float> d_carrier_turns;
    aligned_vector<float> d_errors;
    aligned_vector<float> d_gains;
    aligned_vector<float> d_variances;
    aligned_vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
