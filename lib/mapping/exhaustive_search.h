// SPDX-License-Identifier: GPL-3.0-or-later
// Demapping that weighs every point, with one cell in each vector lane.
#pragma once

#include <gnuradio/postofdm/mapping/demapper.h>

namespace gr::postofdm::kernel {

struct exhaustive_search {
    static constexpr size_t max_lanes = 16;
    /// Two floats a lane for each point, and twice as many for the partial sums.
    static constexpr size_t scratch_per_point = 6 * max_lanes;

    const cfloat* points;
    unsigned bits_per_cell;
    /// No real or imaginary part of a point is larger.
    float extent;
    demapping method;
    /// Aligned, with scratch_per_point floats for each point.
    float* scratch;
    /// Null, or an LLR for each bit of each cell.
    const float* priors;

    /// As demapper::llr().
    void run(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t count,
             float* llr) const;
};

} // namespace gr::postofdm::kernel
