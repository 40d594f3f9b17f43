// SPDX-License-Identifier: GPL-3.0-or-later
// Demapping that weighs every point, with one cell in each vector lane.
#pragma once

#include "mapping/cell_search.h"

namespace gr::postofdm::kernel {

/// Where the real and imaginary parts have bits of their own, it weighs each axis's levels alone.
class exhaustive_search
{
public:
    static constexpr size_t max_lanes = equalised_cells::most_lanes;

    /// Points that are labelled by some or all of a cell's bits.
    struct part {
        std::vector<cfloat> points;
        /// Where its bits are in a cell's label, counted from the most significant.
        std::vector<unsigned> places;
        bool has_real;
        bool has_imag;
    };

    /// What a search over one part needs.
    struct job {
        const part& points;
        cell_evidence cells;
        unsigned bits_per_cell;
        /// No real or imaginary part of a point is larger.
        float extent;
        float* scratch;
        const float* priors;
        float* llr;
    };

    /// It sums the likelihoods if `is_exact`, and otherwise keeps the largest.
    exhaustive_search(const constellation& alphabet, bool is_exact);

    /// As cell_search::demap(). `priors` are null, or an LLR for each bit of each cell.
    size_t demap(const cell_evidence& cells, const float* priors, float* llr);

private:
    std::vector<part> d_parts;
    unsigned d_bits_per_cell;
    float d_extent;
    bool d_is_exact;
    aligned_vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
