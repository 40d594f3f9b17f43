// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/mapping/constellation.h>

namespace gr::postofdm::kernel {

/// The mean and the variance of cells whose bits are independent and known only by their LLRs.
class soft_mapper
{
public:
    explicit soft_mapper(std::vector<cfloat> points);

    unsigned bits_per_cell() const { return d_constellation.bits_per_cell(); }

    /**
     * Reads bits_per_cell() LLRs ln(P1/P0) for each of `count` cells, most significant bit first;
     * NaN counts as 0. `variances`, unless null, gets the mean of |point - mean|^2.
     */
    void map(const float* llr, size_t count, cfloat* means, float* variances);

private:
    constellation d_constellation;
    aligned_vector<float> d_chances;
};

} // namespace gr::postofdm::kernel
