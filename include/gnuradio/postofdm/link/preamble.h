// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_layout.h>
#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

/**
 * Known tones on the even carriers, so a signal of period fft_size / 2, under a taper. The taper is
 * the waveform's pulse with a flat stretch let in at its peak: the preamble has the same edges as a
 * symbol, and leaks no more.
 */
class preamble
{
public:
    preamble(const waveform& shape, const carrier_map& carriers, size_t periods);

    /// The preamble, at the power of rows of unit-power cells.
    const aligned_vector<cfloat>& samples() const { return d_samples; }
    size_t period() const { return d_period; }
    /// The taper has the energy of this many whole periods.
    size_t periods() const { return d_periods; }
    /// Where those periods start, if centred on the taper.
    ptrdiff_t core_start() const { return d_core_start; }
    /// Where row 0 starts. The tails of the two overlap as far as is harmless.
    size_t body_start() const { return d_body_start; }

    /// The tones' signed bins in an FFT over one period, ascending, and their unit-power values.
    const std::vector<int>& tone_bins() const { return d_tone_bins; }
    const std::vector<cfloat>& tone_values() const { return d_tone_values; }
    /// The mean of the taper over one period from `first`, which may lie outside the preamble.
    double mean_taper(ptrdiff_t first) const;

private:
    size_t d_period;
    std::vector<int> d_tone_bins;
    std::vector<cfloat> d_tone_values;
    size_t d_periods;
    ptrdiff_t d_core_start;
    size_t d_body_start;
    std::vector<double> d_taper_sums;
    aligned_vector<cfloat> d_samples;
};

} // namespace gr::postofdm::kernel
