// SPDX-License-Identifier: GPL-3.0-or-later
// SCASR with its exact square, one candidate at a time.
#pragma once

#include "mapping/cell_search.h"
#include "mapping/condensation.h"

namespace gr::postofdm::kernel {

/**
 * Sums the likelihoods of the candidates within 3.6 standard deviations on both axes, or else of
 * the two nearest. A bit value that none of them has counts as one point at that distance, or at
 * that of the furthest candidate if this is larger.
 */
class square_search final : public cell_search
{
public:
    square_search(scasr_plan plan, unsigned bits_per_cell);

    size_t demap(const cell_evidence& cells, float* llr) override;

private:
    /// The squared distances of a candidate along the axes, in nats.
    struct separation {
        double real;
        double imag;

        double larger() const { return std::max(real, imag); }
    };

    /// The square's limit on separation::larger().
    double limit() const;
    size_t weigh(float* llr) const;

    scasr_plan d_plan;
    unsigned d_bits_per_cell;
    std::vector<separation> d_separations;
};

} // namespace gr::postofdm::kernel
