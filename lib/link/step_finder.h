// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/burst_samples.h"

namespace gr::postofdm::kernel {

/// The gain changes by `factor` from sample `place` of a burst_samples on.
struct gain_step {
    size_t place;
    cfloat factor;
};

/// Finds where a burst's level changes at once, by the likelihood of its samples' powers.
class step_finder
{
public:
    /// `occupancy` is the share of the sample rate that the burst fills, and `slack` the samples
    /// by which its ends may be off.
    step_finder(double occupancy, size_t row_hop, size_t slack);

    /// Lists the steps in their order. `expected` is the mean power of each sample.
    void find(const burst_samples& burst, const std::vector<float>& expected,
              const std::vector<sample_span>& gaps, std::vector<gain_step>& steps);

private:
    /// Running sums.
    struct totals {
        double found;
        double expected;
    };

    /// Fills d_totals, and returns the samples whose level can be told.
    sample_span add_up(const burst_samples& burst, const std::vector<float>& expected,
                       const std::vector<sample_span>& gaps);
    double level(size_t first, size_t end) const;
    /// The log-likelihood of these samples at their own level, apart from a constant.
    double likelihood(size_t first, size_t end) const;
    /// The likeliest place for a step in `within`, or 0 if none is likely enough.
    size_t best_split(sample_span within) const;
    bool is_abrupt(sample_span within, size_t place) const;
    /// Adds the steps in `within` to d_places.
    void split(sample_span within);

    double d_occupancy;
    size_t d_row_hop;
    size_t d_slack;
    size_t d_block;
    std::vector<totals> d_totals;
    std::vector<size_t> d_places;
};

} // namespace gr::postofdm::kernel
