// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/carriers.h>
#include <gnuradio/postofdm/waveform/filter_bank.h>

#include <optional>

namespace gr::postofdm::kernel {

/// Returns the pulse's length, and throws unless that is a multiple of `fft_size`.
size_t checked_spread_length(const std::vector<float>& pulse, size_t fft_size);

/// An FFT window that holds OQAM symbols, each half an FFT size after the one before.
struct symbol_window {
    /// A multiple of the pulse's length.
    size_t size;
    /// The samples before the first symbol.
    size_t lead;
    size_t symbols;
};

/**
 * The frequency-domain half of the FS, OS and OSB receivers. It filters an equalised fine spectrum
 * X of N = S M bins with the pulse's spectrum T, down to the M real symbols at position p:
 * a_n(m) = Re(i^-(n+m) exp(2 pi i mp/M) sum_d T(d) X(Sm + d)) / (N sum g^2),
 * where T(d) = sum_k g(k) exp(2 pi i d (k + p) / N).
 *
 * A spectrum is decomposed into S planes of real and S of imaginary parts, and the equaliser brings
 * in the factors that depend on m. Each tap is then one real multiplication on one shifted plane.
 */
class spread_filter
{
public:
    /**
     * Keeps 2 delta + 1 taps for each multiple of the pulse's length in the window. Without `delta`
     * it applies the whole pulse, in time. It takes out `frequency`, in cycles per sample, from
     * each symbol's first sample on.
     */
    spread_filter(const std::vector<float>& pulse, size_t fft_size, symbol_window window,
                  std::optional<size_t> delta, double frequency = 0);

    size_t fft_size() const { return d_fft_size; }
    const symbol_window& window() const { return d_window; }
    /// Limits the work to a band. All planes must be made again.
    void set_band(carrier_band band);
    carrier_band band() const { return d_band; }

    /// Phase s has its real plane at 2 s stride(), and its imaginary plane one stride() later.
    size_t phases() const { return d_window.size / d_fft_size; }
    size_t stride() const { return d_stride; }
    size_t planes_size() const { return 2 * phases() * d_stride; }
    /// The leading values of each plane that decompose() writes.
    size_t decomposed_bins() const { return d_reach.count; }
    /// The values that stand for the band's carriers: their number, padded.
    size_t outputs() const { return d_sums.size(); }

    void decompose(const cfloat* spectrum, float* planes);
    /// A real and an imaginary plane, by which every phase must be multiplied before load().
    const float* twiddles() const { return d_twiddles.data(); }
    /// Averages a value for each bin, one plane a phase, over each carrier's share of the bins.
    void average(const float* per_bin, float* per_carrier) const;

    /// Takes equalised planes, which must stay as they are while apply() works on them.
    void load(const float* planes);
    /**
     * Writes the band's real symbols into their bins of `values`. `index` counts in the window, and
     * `rotation` is i^-n for symbol n, times any further phase.
     */
    void apply(size_t index, cfloat rotation, const float* gains, float* values);

private:
    struct tap {
        ptrdiff_t offset;
        cfloat weight;
    };
    struct whole_pulse {
        fft inverse;
        analysis_bank bank;
        aligned_vector<cfloat> shifted;
    };

    void make_taps();
    void sum_taps(size_t index, cfloat rotation);
    void filter_in_time(size_t index, cfloat rotation);

    size_t d_fft_size;
    symbol_window d_window;
    double d_frequency;
    ptrdiff_t d_first_tap = 0;
    std::vector<cdouble> d_spectrum; // T(d) for p = 0.
    std::optional<whole_pulse> d_whole;

    carrier_band d_band{};
    carrier_band d_reach{}; // The band, widened by the taps.
    size_t d_stride = 0;
    std::vector<tap> d_taps; // For each symbol of the window.
    float d_negligible = 0;
    std::vector<vec::term> d_terms;
    std::vector<vec::term> d_shares;
    aligned_vector<float> d_twiddles;
    aligned_vector<float> d_signs;
    aligned_vector<float> d_sums;
    aligned_vector<float> d_scratch;
    const float* d_planes = nullptr;
};

} // namespace gr::postofdm::kernel
