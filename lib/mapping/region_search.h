// SPDX-License-Identifier: GPL-3.0-or-later
// Demapping that weighs only the candidates near a cell, with one of them in each vector lane.
#pragma once

#include "mapping/candidate_lists.h"
#include "mapping/cell_search.h"

namespace gr::postofdm::kernel {

/// A region_search gathers about this many candidates before it weighs them.
inline constexpr size_t region_batch = 1024;

/**
 * Sums the likelihoods of at least the candidates within 3.6 standard deviations, as box_lists or
 * strip_lists find them. Neither value of a bit counts as less than one point at that distance.
 */
template <typename Lists>
class region_search final : public cell_search
{
public:
    explicit region_search(Lists lists)
        : d_lists(std::move(lists)), d_scratch(region_batch + d_lists.whole.count)
    {
    }

    size_t demap(const cell_evidence& cells, float* llr) override;

private:
    Lists d_lists;
    aligned_vector<float> d_scratch;
};

template <>
size_t region_search<box_lists>::demap(const cell_evidence& cells, float* llr);
template <>
size_t region_search<strip_lists>::demap(const cell_evidence& cells, float* llr);

} // namespace gr::postofdm::kernel
