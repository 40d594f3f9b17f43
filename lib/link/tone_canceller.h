// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/burst_samples.h"
#include "link/peak_finder.h"
#include "link/spline_fit.h"

namespace gr::postofdm::kernel {

/**
 * Subtracts tones and narrow interferers from a burst's samples.
 *
 * Each is a carrier times a smooth envelope. Every coefficient of that envelope also takes one
 * cell's worth of the burst away, so it gets only as many as pay: one for a steady tone, a few if
 * it drifts, and about two for each symbol of a modulated interferer.
 */
class tone_canceller
{
public:
    struct tone {
        /// In cycles per sample.
        double frequency;
        double power;
        size_t coefficients;
    };

    /// Keeps a reference to `format`.
    explicit tone_canceller(const burst_format& format);

    /// Fits them to all samples but those of `gaps`, and subtracts them from all.
    void cancel(const burst_samples& burst, const std::vector<sample_span>& gaps);
    const std::vector<tone>& tones() const { return d_tones; }
    size_t coefficients() const;

private:
    struct model {
        size_t coefficients = 0;
        /// The energy that it takes away, less the price of its coefficients, over the floor.
        double merit = 0;
        double energy = 0;
    };

    bool cancel_peak(const burst_samples& burst, const std::vector<sample_span>& gaps,
                     peak_finder::peak found);
    void sum_blocks(const std::vector<sample_span>& gaps, size_t count, size_t length);
    /// Leaves the best model in d_envelope.
    model choose_model(double floor, size_t most_coefficients);
    /// Takes the envelope's mean frequency out of the blocks. Returns it in cycles over all of
    /// them.
    double centre_blocks();
    void subtract(const burst_samples& burst, double frequency, size_t length);
    void note(const tone& removed, size_t count);

    peak_finder d_finder;
    spline_fit d_envelope;
    aligned_vector<cfloat> d_work;
    std::vector<spline_fit::block> d_blocks;
    std::vector<tone> d_tones;
};

} // namespace gr::postofdm::kernel
