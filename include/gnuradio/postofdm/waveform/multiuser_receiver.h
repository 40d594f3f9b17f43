// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/os_receiver.h>

namespace gr::postofdm::kernel {

/// One OQAM transmitter among several that share neither time nor oscillator.
struct band_user {
    std::vector<int> carriers;
    /// The sample at which its symbol 0 starts. It need not be whole.
    double delay = 0;
    /// Its carrier offset in cycles per sample, with phase zero at sample 0.
    double frequency = 0;
};

/**
 * The OS receiver for several unsynchronised users in separate bands: one FFT for each symbol
 * serves them all. Each user's symbols come out in its own carriers' bins. The window takes up a
 * delay of up to half a row either way, so a later user's symbols come out rows_late() rows late.
 *
 * A response is that of each user in turn, on the window's grid, without the user's delay.
 */
class multiuser_receiver : public oqam_receiver
{
public:
    multiuser_receiver(const std::vector<float>& pulse, size_t fft_size,
                       const std::vector<band_user>& users, size_t upsampling,
                       std::optional<size_t> delta);

    std::vector<size_t> rows_late() const;

    void demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                            channel_state& channel, float* values, float* variances) override;

private:
    struct branch {
        spread_filter filter;
        fine_equaliser equaliser;
        aligned_vector<cfloat> delay_response;
        aligned_vector<float> planes;
        size_t rows_late;
        double delay; // What the rows leave of it.
        double frequency;
    };

    void set_channel(const channel_snapshot& now);

    fft d_forward;
    std::vector<branch> d_branches;
    aligned_vector<cfloat> d_response;
};

} // namespace gr::postofdm::kernel
