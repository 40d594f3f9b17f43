// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/wiener_bank.h>

namespace gr::postofdm::kernel {

/**
 * Smooths and interpolates pilots across frequency. Its filters suit a range of delay spreads and
 * noise levels, and each burst's own pilots choose among them by generalised cross-validation.
 */
class frequency_smoother
{
public:
    /// Positions are in carriers. `widest_span` is a spread of delays over the FFT size.
    frequency_smoother(const std::vector<double>& pilots, const std::vector<double>& outputs,
                       double widest_span);

    /// The distance between rows of pilots in all buffers.
    size_t stride() const { return d_at_pilots.padded_size(); }
    size_t padded_outputs() const { return d_at_outputs.padded_size(); }

    /// Chooses the filter for these rows of pilots, whose delays centre on zero, and smooths them.
    void adapt(const cfloat* pilots, size_t rows, cfloat* smoothed);

    /// The power of the channel and of the noise in a pilot, and the noise that smoothing leaves.
    float channel_power() const { return d_channel_power; }
    float noise() const { return d_noise; }
    float smoothed_noise() const { return d_noise * d_properties[d_filter].noise_gain; }

    /// Smooths one row of pilots with the chosen filter.
    void smooth(const cfloat* pilots, cfloat* out) const
    {
        d_at_pilots.apply(d_filter, pilots, out);
    }
    /// Writes padded_outputs() values from one row of pilots.
    void interpolate(const cfloat* pilots, cfloat* out) const
    {
        d_at_outputs.apply(d_filter, pilots, out);
    }

private:
    struct properties {
        float noise_gain;
        float own_weight;
        /// The share of the noise that shows in the difference between input and output.
        float residual_gain() const { return 1 - 2 * own_weight + noise_gain; }
    };

    /// The mean squared difference that a filter makes to every `step`-th row.
    float residual(size_t filter, const cfloat* pilots, size_t rows, size_t step,
                   cfloat* smoothed) const;

    size_t d_pilots;
    wiener_bank d_at_pilots;
    wiener_bank d_at_outputs;
    std::vector<properties> d_properties;
    size_t d_filter = 0;
    float d_channel_power = 0;
    float d_noise = 0;
};

} // namespace gr::postofdm::kernel
