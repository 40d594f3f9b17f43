// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/oqam_receiver.h>
#include <gnuradio/postofdm/waveform/window_demodulator.h>

namespace gr::postofdm::kernel {

/// The window of `upsampling` pulse lengths that is centred on one symbol.
symbol_window centred_window(const std::vector<float>& pulse, size_t fft_size, size_t upsampling);

/// A receiver that slides an FFT window along an unbroken stream of OQAM symbols.
class sliding_receiver : public oqam_receiver
{
public:
    void set_band(carrier_band band) override;
    void demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                            channel_state& channel, float* values, float* variances) override;

protected:
    sliding_receiver(const std::vector<float>& pulse, size_t fft_size, symbol_window window,
                     std::optional<size_t> delta, std::optional<size_t> degree);

private:
    window_demodulator d_demodulator;
};

/**
 * The overlap-save (OS) receiver. For each symbol it takes the FFT of a window `upsampling` times
 * as long as the pulse and centred on it, equalises that fine spectrum, and applies the pulse
 * there. A delay that fits the window is thus undone exactly. With `upsampling` 1 it is the
 * frequency-spread (FS) receiver.
 *
 * `delta` truncates the pulse's spectrum to 2 delta + 1 taps for each of the `upsampling` phases.
 * Without it the pulse is applied in full, in time, at the cost of two more FFTs.
 */
class os_receiver : public sliding_receiver
{
public:
    os_receiver(const std::vector<float>& pulse, size_t fft_size, size_t upsampling,
                std::optional<size_t> delta);
};

/**
 * The OSB receiver for a stream without guards between its blocks. One FFT serves `block_symbols`
 * symbols, an even number. In place of the guards, its windows overlap: each has at least a quarter
 * of fft_size to spare on either side. See window_demodulator for `degree`.
 */
class sliding_osb_receiver : public sliding_receiver
{
public:
    sliding_osb_receiver(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols,
                         std::optional<size_t> delta, std::optional<size_t> degree);
};

} // namespace gr::postofdm::kernel
