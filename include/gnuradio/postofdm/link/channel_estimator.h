// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_format.h>
#include <gnuradio/postofdm/link/frequency_smoother.h>
#include <gnuradio/postofdm/link/time_smoother.h>

namespace gr::postofdm::kernel {

class pilot_healer;

/**
 * Estimates a time-varying channel and the noise from a burst's pilots.
 *
 * It first takes out the trends, which are the residual carrier offset and the clock offset. What
 * is left varies slowly, and is smoothed in time and in frequency. The trends go back into each
 * response, except for whole samples of drift, which move the receiver's window instead.
 */
class channel_estimator : public channel_state
{
public:
    /// The largest clock offset that it follows.
    static constexpr double largest_drift = 200e-6;

    /// Keeps a reference to `format`.
    explicit channel_estimator(const burst_format& format);

    /// The most that a window moves in a body of `length` samples.
    static size_t largest_shift(size_t length)
    {
        return static_cast<size_t>(largest_drift * length) + 1;
    }

    /// `body` points at row 0, and is readable largest_shift() samples beyond both of its ends.
    /// A `healer` keeps interference on some of the pilots out of the estimate.
    void estimate(const cfloat* body, size_t rows, double delay_centre,
                  pilot_healer* healer = nullptr);
    channel_snapshot at(double time) override;
    /**
     * The factor by which the pilots jump at `time`, apart from their trend, or 1 if they cannot
     * tell. Only those between the jumps at `before` and `after` count.
     */
    cfloat jump_at(double time, double before, double after) const;

    /// The noise per complex sample, and the mean of |response|^2.
    float noise_var() const { return d_noise_var; }
    float channel_power() const { return d_across_frequency.channel_power(); }
    /// The residual carrier offset in cycles per sample.
    double frequency() const { return d_frequency; }
    /// The samples by which the signal falls behind in each sample.
    double drift() const { return d_drift; }

private:
    ptrdiff_t shift_at(double time) const;
    void probe_pilots(const cfloat* body);
    void remove_trends();
    bool remove_trend(size_t lag, float& coherence);

    const burst_format& d_format;
    std::vector<float> d_pilot_places; // Frequencies in cycles per sample.
    carrier_band d_fine_band;
    std::vector<float> d_fine_places;
    frequency_smoother d_across_frequency;
    time_smoother d_across_time;

    std::vector<size_t> d_rows;
    pilot_track d_pilots;
    pilot_track d_smoothed;
    aligned_vector<cfloat> d_one_row;
    aligned_vector<cfloat> d_fine_row;
    aligned_vector<cfloat> d_response;

    double d_delay_centre = 0;
    double d_frequency = 0;
    double d_drift = 0;
    bool d_moves_window = false;
    float d_noise_var = 0;
    double d_hold = 0; // A response serves this long before and after its time.
    std::optional<double> d_response_time;
    ptrdiff_t d_shift = 0;
};

} // namespace gr::postofdm::kernel
