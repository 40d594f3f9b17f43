// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/candidate_lists.h"

#include <numeric>

namespace gr::postofdm::kernel {
namespace {

std::vector<size_t> all_indices(size_t count)
{
    std::vector<size_t> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

/// Brings the indices of the `count` lowest keys to the front, in an order that has no ties.
void sort_front(std::vector<size_t>& indices, size_t count, const std::vector<float>& keys)
{
    const auto before = [&](size_t left, size_t right) {
        return std::pair(keys[left], left) < std::pair(keys[right], right);
    };
    std::nth_element(indices.begin(), indices.begin() + count - 1, indices.end(), before);
    std::sort(indices.begin(), indices.begin() + count, before);
}

} // namespace

candidate_lists::candidate_lists(const std::vector<cluster>& clusters, unsigned bits)
    : bits_per_cell(bits)
{
    for (const cluster& entry : clusters) {
        shares.insert(shares.end(), entry.ones.begin(), entry.ones.begin() + (bits <= 8 ? 8 : 16));
    }
    whole = append(clusters, all_indices(clusters.size()).data(), clusters.size());
}

candidate_lists::run candidate_lists::append(const std::vector<cluster>& clusters,
                                             const size_t* indices, size_t count)
{
    const run added{rows.size(), divide_up(count, step) * step};
    for (size_t entry = 0; entry < added.count; ++entry) {
        const size_t index = indices[std::min(entry, count - 1)];
        real.push_back(clusters[index].centre.real());
        imag.push_back(clusters[index].centre.imag());
        weights.push_back(entry < count ? std::log2(clusters[index].members) : -INFINITY);
        rows.push_back(index * (shares.size() / clusters.size()));
    }
    return added;
}

box_lists::box_lists(const scasr_plan& plan, const constellation& alphabet)
    : candidate_lists(plan.candidates, alphabet.bits_per_cell()), extent(alphabet.extent()),
      side(std::min(45L, 8 + std::lround(1.5 * std::sqrt(plan.candidates.size())))),
      per_unit(side / (2 * extent)),
      // Longer lists would save little, and take much memory.
      steps(plan.has_sub_region ? std::min<size_t>(2 * (whole.count / step) / 3, 24) : 0),
      lowest_level(logarithm(1 / (16 * extent * extent))), needs(levels * most_boxes, steps + 1)
{
    const std::vector<cluster>& clusters = plan.candidates;
    std::vector<size_t> order = all_indices(clusters.size());
    std::vector<float> distances(clusters.size());
    const auto gap = [&](float value, size_t line) {
        const float inside = (value + extent) * per_unit - line;
        return std::max({-inside, inside - 1, 0.0F}) / per_unit;
    };
    for (int box = 0; steps > 0 && box < side * side; ++box) {
        for (size_t index = 0; index < clusters.size(); ++index) {
            const cfloat centre = clusters[index].centre;
            distances[index] =
                std::norm(cfloat(gap(centre.real(), box / side), gap(centre.imag(), box % side)));
        }
        sort_front(order, steps * step + 1, distances);
        append(clusters, order.data(), steps * step);
        for (size_t taken = steps; taken > 0; --taken) {
            // These steps suffice from the first level whose every radius is below the next one's.
            const int level = logarithm(1 / distances[order[taken * step]]) + 1 - lowest_level;
            for (int from = std::max(level, 1); from < levels; ++from) {
                needs[from * most_boxes + box] = taken;
            }
        }
    }
}

strip_lists::strip_lists(const constellation& alphabet)
    : strip_lists(alphabet, single_points(alphabet))
{
}

strip_lists::strip_lists(const constellation& alphabet, const std::vector<cluster>& points)
    : candidate_lists(points, alphabet.bits_per_cell()), extent(alphabet.extent()),
      per_unit(lattice_size / (2 * extent))
{
    std::vector<size_t> order = all_indices(points.size());
    std::vector<float> lines(points.size());
    for (size_t axis = 0; axis < sorted.size(); ++axis) {
        for (size_t index = 0; index < points.size(); ++index) {
            lines[index] = (as_floats(&points[index].centre)[axis] + extent) * per_unit;
        }
        sort_front(order, order.size(), lines);
        sorted[axis] = append(points, order.data(), order.size());
        size_t passed = 0;
        for (size_t line = 0; line < lattice_size; ++line) {
            while (passed < order.size() && lines[order[passed]] < line) {
                ++passed;
            }
            below[axis].push_back(passed);
        }
        below[axis].push_back(points.size());
    }
}

} // namespace gr::postofdm::kernel
