// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/oqam_receiver.h>
#include <gnuradio/postofdm/waveform/spread_filter.h>

#include <optional>

namespace gr::postofdm::kernel {

/**
 * The overlap-save (OS) receiver. For each symbol it takes the FFT of a window `upsampling` times
 * as long as the pulse and centred on it, equalises that fine spectrum, and applies the pulse
 * there. A delay that fits the window is thus undone exactly. With `upsampling` 1 it is the
 * frequency-spread (FS) receiver.
 *
 * `delta` truncates the pulse's spectrum to 2 delta + 1 taps for each of the `upsampling` phases.
 * Without it the pulse is applied in full, in time, at the cost of two more FFTs.
 */
class os_receiver : public oqam_receiver
{
public:
    os_receiver(const std::vector<float>& pulse, size_t fft_size, size_t upsampling,
                std::optional<size_t> delta);

    void set_band(carrier_band band) override;
    void demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                            channel_state& channel, float* values, float* variances) override;

private:
    /// Fast convolution with the equaliser, then the analysis bank.
    struct untruncated_filter {
        aligned_vector<cfloat> equaliser;
        fft inverse;
        analysis_bank bank;
    };

    void set_channel(const channel_snapshot& now);
    void filter_in_time(const cfloat* spectrum, size_t symbol, float* values);

    fft d_forward;
    spread_filter d_filter;
    std::optional<untruncated_filter> d_untruncated;
};

} // namespace gr::postofdm::kernel
