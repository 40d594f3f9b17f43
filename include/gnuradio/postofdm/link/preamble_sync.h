// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_format.h>
#include <gnuradio/postofdm/waveform/filter_bank.h>

namespace gr::postofdm::kernel {

struct burst_timing {
    /// The burst's first sample, placed so that the echoes do the least harm.
    int64_t start;
    /// The carrier offset in cycles per sample.
    double frequency;
    /// The middle of the echoes, in samples after `start`.
    double delay_centre;
};

/// Checks that a periodic stretch is the preamble, and takes timing and carrier offset from it.
class preamble_sync
{
public:
    /// Keeps a reference to `format`.
    explicit preamble_sync(const burst_format& format);

    /// The samples that synchronise() reads before `core`, and from it on.
    size_t look_back() const { return d_slack * d_period; }
    size_t look_ahead() const { return (d_count - d_slack) * d_period; }

    /// Takes a burst_detector's trigger. The result's start counts from `core`.
    std::optional<burst_timing> synchronise(const cfloat* core, double coarse_frequency);

private:
    cfloat* spectrum(size_t period) { return &d_spectra[period * d_period]; }
    bool transform_periods(const cfloat* core, double frequency);
    /// Weakens the bins that hold DC, a tone or a strong neighbour. False if there are none.
    bool suppress_interference();
    /// Transforms each period again under a window that keeps those from leaking into the tones.
    void transform_smoothly();
    /// Takes out what is left of the carrier offset, and returns that in cycles per period.
    double align_periods();
    void fold_core();
    const cfloat* impulse_response(int shift, const std::vector<cfloat>& factors);
    std::optional<int> find_tone_shift();
    size_t strongest_delay(const cfloat* response);
    void correlate_periods(int shift);
    ptrdiff_t find_start(size_t delay) const;
    double fit_cycles_per_period(ptrdiff_t start) const;
    void fold_preamble(ptrdiff_t start, double cycles_per_period);

    struct period_match {
        cfloat correlation; ///< With the folded core.
        float amplitude;    ///< The same, without what the period itself gave to the core.
        float weight;       ///< Low for a period that holds something much louder.
    };

    const burst_format& d_format;
    size_t d_period;
    size_t d_slack; // The periods by which the trigger may be off.
    size_t d_count;
    fft d_forward;
    fft d_inverse;
    analysis_bank d_smooth;
    aligned_vector<cfloat> d_samples;
    std::vector<uint32_t> d_tone_bins;
    std::vector<cfloat> d_conjugate_tones;
    std::vector<cfloat> d_windowed_tones;
    aligned_vector<cfloat> d_spectra;
    aligned_vector<cfloat> d_folded;
    aligned_vector<cfloat> d_mask;
    std::vector<period_match> d_matches;
    std::vector<float> d_powers;
    std::vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
