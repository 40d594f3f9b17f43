// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/one_tap_equaliser.h>
#include <gnuradio/postofdm/waveform/receiver.h>
#include <gnuradio/postofdm/waveform/ufofdm_layout.h>

namespace gr::postofdm::kernel {

/**
 * Folds a UF-OFDM symbol's suffix onto its prefix, takes the FFT, and divides by the filter's gain
 * and the channel's response. Bins outside the subbands give zero, with a huge variance.
 */
class ufofdm_demodulator : public receiver
{
public:
    explicit ufofdm_demodulator(ufofdm_layout layout);

    const ufofdm_layout& layout() const { return d_layout; }
    void set_band(carrier_band band) override { d_equaliser.set_band(band); }
    void demodulate(const cfloat* samples, size_t first_row, size_t rows, channel_state& channel,
                    cfloat* cells, float* variances) override;

private:
    void set_channel(const channel_snapshot& now);

    ufofdm_layout d_layout;
    analysis_bank d_bank;
    one_tap_equaliser d_equaliser;
    aligned_vector<cfloat> d_gains;
    aligned_vector<cfloat> d_response;
};

} // namespace gr::postofdm::kernel
