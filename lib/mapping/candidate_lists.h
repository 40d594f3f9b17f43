// SPDX-License-Identifier: GPL-3.0-or-later
// Ready lists of the candidates near any cell, for a search with one candidate in each lane.
#pragma once

#include "mapping/condensation.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::postofdm::kernel {

/// Lists of clusters, end to end. Each is filled up to whole steps with entries of no members.
struct candidate_lists {
    static constexpr size_t step = 16;

    /// Some entries in a row; `count` is a multiple of `step`.
    struct run {
        size_t first;
        size_t count;
    };

    candidate_lists(const std::vector<cluster>& clusters, unsigned bits);

    /// Adds a list of the clusters at the first `count` of `indices`.
    run append(const std::vector<cluster>& clusters, const size_t* indices, size_t count);

    unsigned bits_per_cell;
    /// Each cluster's shares of ones, in rows of 8 or 16.
    aligned_vector<float> shares;
    aligned_vector<float> real;
    aligned_vector<float> imag;
    /// The binary logarithm of the number of members.
    aligned_vector<float> weights;
    /// Where an entry's row starts in `shares`.
    std::vector<uint16_t> rows;
    /// All clusters.
    run whole;
};

/// A place within the constellation's square, and the weights of its axes.
struct weighted_place {
    float real;
    float imag;
    float real_weight;
    float imag_weight;
};

/// For each box of a grid, the candidates in the order of their distance from it.
struct box_lists : candidate_lists {
    static constexpr int levels = 80;
    static constexpr int most_boxes = 2048;

    box_lists(const scasr_plan& plan, const constellation& alphabet);

    /// Where `needs` has the region of at least all candidates within `nats` of a place.
    int32_t locate(weighted_place place, float nats) const
    {
        const float weight = std::min(place.real_weight, place.imag_weight);
        const int32_t level = logarithm(weight * (1 / nats)) - lowest_level;
        return std::min(std::max(level, 0), levels - 1) * most_boxes + line(place.real) * side +
               line(place.imag);
    }

    run at(int32_t location) const
    {
        const size_t needed = needs[location];
        const size_t box = location & (most_boxes - 1);
        return needed > steps ? whole : run{whole.count + box * steps * step, needed * step};
    }

    /// Rises by 4 for each doubling of `value`.
    static int logarithm(float value)
    {
        int32_t bits = 0;
        std::memcpy(&bits, &value, sizeof(bits));
        return bits >> 21;
    }

    int32_t line(float value) const
    {
        return std::min(static_cast<int>((value + extent) * per_unit), side - 1);
    }

    float extent;
    int32_t side;
    float per_unit;
    /// The length of each box's list.
    size_t steps;
    /// The logarithm() of an inverse squared radius at which every region is the whole square.
    int lowest_level;
    /// For each level from there up and each box, the steps that a region needs.
    std::vector<uint8_t> needs;
};

/// All points in the order of their real parts, and in that of their imaginary parts.
struct strip_lists : candidate_lists {
    static constexpr size_t lattice_size = 1024;

    explicit strip_lists(const constellation& alphabet);

    static run at(run location) { return location; }

    /// At least all points within `nats` of a place, along its better axis.
    run locate(weighted_place place, float nats) const
    {
        const size_t axis = place.imag_weight > place.real_weight ? 1 : 0;
        const float centre = (axis == 0 ? place.real : place.imag) + extent;
        const float reach = std::sqrt(nats / std::max(place.real_weight, place.imag_weight));
        const auto line = [&](float value) {
            return static_cast<int>(std::clamp(value * per_unit, 0.0F, lattice_size - 1.0F));
        };
        const size_t first = below[axis][line(centre - reach)];
        const size_t inside = below[axis][line(centre + reach) + 1] - first;
        const size_t count = std::min(whole.count, (inside / step + 1) * step);
        const size_t start = first - std::min(first, (count - inside) / 2);
        return {sorted[axis].first + std::min(start, whole.count - count), count};
    }

    float extent;
    float per_unit;
    std::array<run, 2> sorted{};
    /// For each axis, the number of points below each line of a lattice.
    std::array<std::vector<uint16_t>, 2> below;

private:
    strip_lists(const constellation& alphabet, const std::vector<cluster>& points);
};

} // namespace gr::postofdm::kernel
