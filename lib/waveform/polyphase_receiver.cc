// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/polyphase_receiver.h>

namespace gr::postofdm::kernel {

polyphase_receiver::polyphase_receiver(const std::vector<float>& pulse, size_t fft_size)
    : oqam_receiver(pulse, fft_size, 0, fft_size), d_bank(pulse, fft_size, 1 / pulse_energy()),
      d_equaliser(fft_size)
{
}

void polyphase_receiver::set_band(carrier_band band)
{
    oqam_receiver::set_band(band);
    d_equaliser.set_band(band);
}

void polyphase_receiver::demodulate_symbols(const cfloat* samples, size_t first_symbol,
                                            size_t symbols, channel_state& channel, float* values,
                                            float* variances)
{
    const size_t size = fft_size();
    for (size_t n = 0; n < symbols; ++n) {
        const channel_snapshot now = channel.at(centre(first_symbol + n));
        if (now.changed) {
            d_equaliser.set_response(now.response, now.noise_var * d_bank.noise_gain());
        }
        cfloat* outputs = d_bank.analyse(samples + n * size / 2 + now.shift);
        d_equaliser.apply(outputs, outputs);
        take_real_symbols(outputs, first_symbol + n, values + n * size);
        if (variances != nullptr) {
            band().copy(size, d_equaliser.variances(), variances + n * size);
        }
    }
}

} // namespace gr::postofdm::kernel
