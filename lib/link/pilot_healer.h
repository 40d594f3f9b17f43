// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/cell_weights.h"

#include <gnuradio/postofdm/link/frequency_smoother.h>
#include <gnuradio/postofdm/link/time_smoother.h>

namespace gr::postofdm::kernel {

/**
 * Keeps interference on some pilots out of the channel estimate. A spoilt carrier's pilots are
 * drawn towards what their neighbours say, and a spoilt row's are given their own noise.
 */
class pilot_healer
{
public:
    /// Keeps references to `layout` and `weights`, which tell what is known beforehand.
    pilot_healer(const burst_layout& layout, const cell_weights& weights);

    /// Changes the values and the extra noise of `track`, which shows `rows`.
    void heal(pilot_track& track, const std::vector<size_t>& rows, frequency_smoother& smoother);
    /// Adapts `smoother` to the rows that heal() found sound, and smooths all.
    void adapt(const pilot_track& track, frequency_smoother& smoother, pilot_track& smoothed);

private:
    void judge_rows(pilot_track& track, const std::vector<size_t>& rows,
                    const frequency_smoother& smoother);
    /// False if all carriers are sound.
    bool judge_carriers(const pilot_track& track, const frequency_smoother& smoother);

    const burst_layout& d_layout;
    const cell_weights& d_weights;
    pilot_track d_measured;
    pilot_track d_smoothed;
    aligned_vector<cfloat> d_sound_rows;
    std::vector<float> d_residuals;
    std::vector<float> d_trust;
    std::vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
