// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/ftn_lattice.h>
#include <gnuradio/postofdm/waveform/receiver.h>

namespace gr::postofdm::kernel {

/**
 * The real part of the correlation with each of a lattice's pulses, over the pulse's energy. That
 * is the symbol sent plus the lattice's own interference, which the variances do not include.
 *
 * Given a channel, it first equalises a window around each row by overlap-save.
 */
class ftn_matched_filter : public receiver
{
public:
    explicit ftn_matched_filter(ftn_lattice lattice);

    const ftn_lattice& lattice() const { return d_lattice; }
    void set_band(carrier_band band) override { d_band = band; }
    void demodulate(const cfloat* samples, size_t first_row, size_t rows, channel_state& channel,
                    cfloat* cells, float* variances) override;

    /// Without a channel: writes fft_size() values for each real symbol of a burst.
    void demodulate_symbols(const cfloat* samples, size_t symbols, float* values);

private:
    void set_channel(const channel_snapshot& now);
    const cfloat* equalise(const cfloat* row);
    template <size_t Stride>
    void filter_symbol(const cfloat* samples, size_t symbol, float* values);

    ftn_lattice d_lattice;
    carrier_band d_band;
    analysis_bank d_bank;
    fft d_forward;
    fft d_inverse;
    /// The pulse's power spectrum around its centre, on the window's grid, with a sum of one.
    std::vector<float> d_spectrum;
    bool d_is_flat = true;
    aligned_vector<cfloat> d_taps;
    aligned_vector<float> d_fine_errors;
    aligned_vector<float> d_gains;
    aligned_vector<float> d_variances;
};

} // namespace gr::postofdm::kernel
