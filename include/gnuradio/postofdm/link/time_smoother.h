// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/wiener_window.h>

namespace gr::postofdm::kernel {

/// Rows of pilots, each seen at its own time.
struct pilot_track {
    size_t count = 0;  ///< The pilots in a row.
    size_t stride = 0; ///< The distance between rows; the values in between are zero.
    std::vector<double> times;
    aligned_vector<cfloat> values;
    /// The noise that interference adds to each row, before any smoothing. Empty stands for none.
    std::vector<float> extra_noise = {};

    cfloat* row(size_t index) { return &values[index * stride]; }
    const cfloat* row(size_t index) const { return &values[index * stride]; }
};

/**
 * Smooths and interpolates pilots across time. It picks the Doppler spread that it allows for from
 * the burst's own pilots, by Stein's unbiased estimate of the error.
 */
class time_smoother
{
public:
    /// `interval` is the usual time between rows of pilots.
    explicit time_smoother(double interval) : d_interval(interval) {}

    /// `power` and `noise` are those of the channel and of the noise in the track's values, which
    /// hold `extra_share` of its extra noise.
    void adapt(const pilot_track& track, float power, float noise, cfloat* scratch,
               float extra_share = 1);
    /// The largest Doppler shift that it allows for, in cycles per unit of time.
    double doppler() const { return d_doppler; }

    /// Writes one row of a track that has the same times as the one it adapted to.
    void interpolate(const pilot_track& track, double time, cfloat* out);

private:
    /// The same, and returns the weight of row `own`.
    float weigh_rows(const pilot_track& track, double time, size_t own, cfloat* out);

    double d_interval;
    double d_doppler = 0;
    double d_noise = 1;
    double d_extra_scale = 0;
    wiener_window d_window;
};

} // namespace gr::postofdm::kernel
