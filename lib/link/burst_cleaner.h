// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/cell_weights.h"
#include "link/pulse_finder.h"
#include "link/row_envelope.h"
#include "link/step_finder.h"
#include "link/tone_canceller.h"

#include <gnuradio/postofdm/link/channel_estimator.h>
#include <gnuradio/postofdm/link/interference_report.h>

namespace gr::postofdm::kernel {

/// Takes tones, pulses and steps of the gain out of a burst's samples, and tells what that costs.
class burst_cleaner
{
public:
    /// Keeps a reference to `format`.
    explicit burst_cleaner(const burst_format& format);

    /// Each of these returns false if there was nothing to take out.
    bool clean_header(const burst_samples& burst);
    bool clean_burst(const burst_samples& burst, size_t rows, bool seeks_steps);
    bool found_any() const
    {
        return !d_canceller.tones().empty() || !d_pulses.empty() || found_steps();
    }
    bool found_steps() const { return !d_steps.empty(); }
    /// Takes out what the pilots still show of each step, such as a jump of the phase.
    void refine_steps(const channel_estimator& pilots);

    /// Starts `weights` afresh, with what the cleaning did to each carrier and row.
    void weigh(cell_weights& weights) const;
    /// `power` and `carrier_offset` are the burst's own.
    interference_report report(double power, double carrier_offset) const;

private:
    bool clean(const burst_samples& burst, const std::vector<float>& expected, bool seeks_steps);
    void remove_steps(const std::vector<float>& expected);
    /// Starts from the samples as they came, and takes out the tones and the steps.
    void start_over(bool steps_first);
    void undo_steps();
    void divide_from(size_t place, cfloat factor) const;
    /// Calls visit(row, the shares of its two parts in `span`) for each row that it touches.
    template <typename Visit>
    void for_rows_in(sample_span span, const Visit& visit) const;

    const burst_format& d_format;
    double d_occupancy;
    row_envelope d_envelope;
    pulse_finder d_pulse_finder;
    step_finder d_step_finder;
    tone_canceller d_canceller;

    burst_samples d_burst{};
    size_t d_rows = 0;
    aligned_vector<cfloat> d_original;
    std::vector<sample_span> d_pulses;
    std::vector<gain_step> d_steps;
};

} // namespace gr::postofdm::kernel
