// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/one_tap_equaliser.h>
#include <gnuradio/postofdm/waveform/oqam_receiver.h>

namespace gr::postofdm::kernel {

/// OQAM's matched filter on the analysis bank, followed by one equaliser tap for each carrier.
class polyphase_receiver : public oqam_receiver
{
public:
    polyphase_receiver(const std::vector<float>& pulse, size_t fft_size);

    void set_band(carrier_band band) override;
    void demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                            channel_state& channel, float* values, float* variances) override;

private:
    analysis_bank d_bank;
    one_tap_equaliser d_equaliser;
};

} // namespace gr::postofdm::kernel
