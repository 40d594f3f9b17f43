// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/frames.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>
#include <gnuradio/postofdm/waveform/window_demodulator.h>

namespace gr::postofdm::kernel {

/// The samples of `symbols` OQAM symbols with their ramps. Throws unless OSB can take them.
size_t block_length(const std::vector<float>& pulse, size_t fft_size, size_t symbols);

/// The shortest window that holds such a block from its start on.
symbol_window block_window(const std::vector<float>& pulse, size_t fft_size, size_t symbols);

/// OQAM in blocks of `block_symbols` real symbols. Each block dies away before the next starts.
class osb_modulator : public frame_modulator
{
public:
    osb_modulator(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols);

    void modulate(const float* values, cfloat* const* out) override;

private:
    oqam_modulator d_modulator;
};

/**
 * The overlap-save-block (OSB) receiver: one FFT of a block, padded with zeros to a multiple of the
 * pulse's length, serves all of its symbols. See os_receiver for `delta`, and window_demodulator
 * for `degree`.
 */
class osb_receiver : public frame_receiver
{
public:
    osb_receiver(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols,
                 std::optional<size_t> delta, std::optional<size_t> degree);

    void set_band(carrier_band band) override { d_demodulator.set_band(band); }
    void demodulate(const cfloat* const* samples, channel_state& channel, float* values) override;

private:
    window_demodulator d_demodulator;
};

} // namespace gr::postofdm::kernel
