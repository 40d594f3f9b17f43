// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/burst_samples.h"

namespace gr::postofdm::kernel {

/// Finds the short stretches of a burst that are much louder than the rows around them.
class pulse_finder
{
public:
    /// `occupancy` is the share of the sample rate that the burst fills.
    pulse_finder(double occupancy, size_t row_hop);

    /// Takes in a burst's samples, and the mean power that each should have.
    void look_at(const burst_samples& burst, const std::vector<float>& expected);
    /// Lists its pulses whose power is at least `least_ratio` times that of their surroundings.
    void find(float least_ratio, std::vector<sample_span>& pulses) const;

private:
    struct run {
        sample_span span;
        double ratio;
    };

    /// Fills d_ratios with each sample's power over that of its surroundings.
    void normalise(const burst_samples& burst, const std::vector<float>& expected);
    float median_from(ptrdiff_t block);
    /// The mean of d_ratios just before `span` or just after it, whichever is lower.
    double quieter_side(sample_span span) const;

    size_t d_block;
    size_t d_reach; // The blocks of a median.
    float d_threshold;
    std::vector<float> d_ratios;
    std::vector<float> d_block_powers;
    std::vector<size_t> d_block_ends;
    std::vector<float> d_scratch;
    std::vector<run> d_runs;
};

} // namespace gr::postofdm::kernel
