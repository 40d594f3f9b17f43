// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/fft_batch.h>
#include <gnuradio/postofdm/waveform/modulator.h>
#include <gnuradio/postofdm/waveform/ufofdm_layout.h>

namespace gr::postofdm::kernel {

/**
 * UF-OFDM: each subband's unscaled inverse FFT, convolved with that subband's filter, and summed.
 *
 * No convolution is done. Carrier q has the same gain in every subband, so one inverse FFT across
 * the subbands gives a periodic sequence for each q. Weighted sums of these are the symbol's
 * prefix, where the filter rises, and, after a second short inverse FFT, its core. The suffix is
 * the core less the prefix. The cost does not depend on the number of subbands.
 */
class ufofdm_modulator : public modulator
{
public:
    explicit ufofdm_modulator(ufofdm_layout layout);

    const ufofdm_layout& layout() const { return d_layout; }
    size_t fft_size() const override { return d_layout.fft_size(); }
    size_t row_hop() const override { return d_layout.symbol_length(); }
    size_t tail() const override { return 0; }

    /// The arithmetic of one symbol: two batches of FFTs, and the weights that are multiplied.
    const fft_batch& across_subbands() const { return d_across_subbands; }
    const fft_batch& across_carriers() const { return d_across_carriers; }
    size_t core_products() const { return d_core_weights.size(); }
    size_t prefix_products() const { return d_prefix_weights.size(); }

    /// Bins outside the subbands are ignored.
    void push(const cfloat* row, cfloat* out) override;
    /// The same for a symbol given as its cells alone, subband by subband.
    void push_cells(const cfloat* cells, cfloat* out);
    void flush(cfloat* /*out*/) override {}
    void reset() override {}

private:
    /// Cells that are neighbours in a symbol, in a row and in the input of the first FFTs.
    struct run {
        size_t cell;
        size_t bin;
        size_t slot;
        size_t length;
    };

    void find_runs();
    void make_weights();
    void write_symbol(cfloat* out);
    const cfloat* make_core(const cfloat* sequences);
    void make_prefix(const cfloat* sequences, cfloat* out) const;

    ufofdm_layout d_layout;
    size_t d_segments; ///< The greatest common divisor of fft_size and subband_size.
    size_t d_period;   ///< Of each sequence: fft_size / d_segments.
    fft_batch d_across_subbands;
    fft_batch d_across_carriers;
    std::vector<run> d_runs;
    aligned_vector<cfloat> d_core_weights;   ///< [subband_size, d_period]
    aligned_vector<cfloat> d_prefix_weights; ///< [subband_size, ramp]
};

} // namespace gr::postofdm::kernel
