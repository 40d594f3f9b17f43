// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm::kernel {

/**
 * Looks for the preamble's period in a stream, cheaply.
 *
 * It compares short spectra that lie one period apart, bin by bin, and only in the link's band.
 * Each bin's correlation is normalised by its own power. So the level does not matter, a neighbour
 * outside the band is not seen, and DC or a tone weighs no more than the few bins that it fills.
 * Bins that raise one false alarm after another lose even that weight.
 */
class burst_detector
{
public:
    struct trigger {
        /// Where the preamble's core starts, roughly, from the start of the current frame.
        ptrdiff_t core;
        /// The carrier offset in cycles per sample, but only modulo one cycle per period.
        double frequency;
    };

    explicit burst_detector(const burst_format& format);

    size_t frame_length() const { return d_bank.length(); }
    size_t hop() const { return frame_length() / 2; }
    /// The most samples by which a trigger's core lies before the current frame.
    size_t look_back() const { return (d_patience + d_products + 1) * hop(); }

    /// Takes the next frame, which starts hop() samples after the one before.
    std::optional<trigger> step(const cfloat* frame);
    /// Forgets all frames, so that the next may start anywhere.
    void reset();

private:
    cfloat coherence(const cfloat* frame);
    /// The power below which a bin loses its vote.
    float soft_floor();
    /// Counts a trigger, and after too many in a row handicaps the bins that agree with it.
    void note_trigger();
    void review_handicaps();

    analysis_bank d_bank;
    carrier_band d_band;
    size_t d_stride;
    size_t d_products; // The pairs of frames that fit the preamble.
    size_t d_patience; // The frames for which a peak must stay the highest.
    float d_threshold;
    aligned_vector<cfloat> d_spectra;
    aligned_vector<float> d_history;
    aligned_vector<float> d_sums;
    aligned_vector<float> d_softening;
    std::vector<vec::term> d_whole_history;
    aligned_vector<float> d_handicaps;

    size_t d_frames = 0;
    float d_floor_share = 1; // What the floor keeps once strong tones are left out of it.
    cfloat d_peak = 0;
    size_t d_peak_age = 0;
    cfloat d_last_direction = 0; // The phase of the last trigger's peak.
    size_t d_triggers_in_a_row = 0;
    size_t d_handicaps_end = 0; // The frame at which they lapse, or 0 if there are none.
};

} // namespace gr::postofdm::kernel
