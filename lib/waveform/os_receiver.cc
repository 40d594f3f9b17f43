// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/os_receiver.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/osb.h>

namespace gr::postofdm::kernel {
namespace {

symbol_window overlapping_window(const std::vector<float>& pulse, size_t fft_size, size_t symbols)
{
    const size_t length = block_length(pulse, fft_size, symbols);
    require(symbols % 2 == 0, "block_symbols", symbols, "even, so that a block holds whole rows");
    const size_t size = divide_up(length + fft_size / 2, pulse.size()) * pulse.size();
    return {size, (size - length) / 2, symbols};
}

} // namespace

symbol_window centred_window(const std::vector<float>& pulse, size_t fft_size, size_t upsampling)
{
    const size_t length = checked_spread_length(pulse, fft_size);
    const size_t size = require_range("upsampling", upsampling, 1, 64) * length;
    return {size, (size - length) / 2, 1};
}

sliding_receiver::sliding_receiver(const std::vector<float>& pulse, size_t fft_size,
                                   symbol_window window, std::optional<size_t> delta,
                                   std::optional<size_t> degree)
    : oqam_receiver(pulse, fft_size, window.lead, window.size, divide_up(window.symbols, 2)),
      d_demodulator(pulse, fft_size, window, delta, degree)
{
}

void sliding_receiver::set_band(carrier_band band)
{
    oqam_receiver::set_band(band);
    d_demodulator.set_band(band);
}

void sliding_receiver::demodulate_symbols(const cfloat* samples, size_t first_symbol,
                                          size_t symbols, channel_state& channel, float* values,
                                          float* variances)
{
    const symbol_window& window = d_demodulator.window();
    const size_t size = fft_size();
    for (size_t n = 0; n < symbols; n += window.symbols) {
        const size_t count = std::min(window.symbols, symbols - n);
        const size_t readable = window.size - (window.symbols - count) * size / 2;
        d_demodulator.demodulate(
            {samples + n * size / 2 - window.lead, readable, first_symbol + n, count}, channel,
            values + n * size, variances == nullptr ? nullptr : variances + n * size);
    }
}

os_receiver::os_receiver(const std::vector<float>& pulse, size_t fft_size, size_t upsampling,
                         std::optional<size_t> delta)
    : sliding_receiver(pulse, fft_size, centred_window(pulse, fft_size, upsampling), delta, {})
{
}

sliding_osb_receiver::sliding_osb_receiver(const std::vector<float>& pulse, size_t fft_size,
                                           size_t block_symbols, std::optional<size_t> delta,
                                           std::optional<size_t> degree)
    : sliding_receiver(pulse, fft_size, overlapping_window(pulse, fft_size, block_symbols), delta,
                       degree)
{
}

} // namespace gr::postofdm::kernel
