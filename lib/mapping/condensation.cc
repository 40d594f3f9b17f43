// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/condensation.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

cluster cluster_of(const constellation& alphabet, const std::vector<size_t>& labels)
{
    const unsigned bits = alphabet.bits_per_cell();
    cluster joined;
    joined.members = labels.size();
    for (const size_t label : labels) {
        joined.centre += alphabet.points()[label];
        for (unsigned bit = 0; bit < bits; ++bit) {
            joined.ones[bit] += label >> (bits - 1 - bit) & 1;
        }
    }
    joined.centre /= joined.members;
    for (float& share : joined.ones) {
        share /= joined.members;
    }
    return joined;
}

/// 0.05 of the RMS up to 256 points. More points lie closer, and would all join up.
float joining_distance(const std::vector<cfloat>& points)
{
    const double energy =
        std::accumulate(points.begin(), points.end(), 0.0,
                        [](double sum, cfloat point) { return sum + std::norm(cdouble(point)); });
    return 0.05 * std::sqrt(energy / points.size() * std::min(1.0, 256.0 / points.size()));
}

/// Joins points within `distance` of each other, transitively, unless that makes a long chain.
std::vector<cluster> condense(const constellation& alphabet, float distance)
{
    constexpr float widest_radius = 3;
    const std::vector<cfloat>& points = alphabet.points();
    std::vector<size_t> left(points.size());
    std::iota(left.rbegin(), left.rend(), 0);
    std::vector<cluster> clusters;
    while (!left.empty()) {
        std::vector<size_t> members{left.back()};
        left.pop_back();
        for (size_t visited = 0; visited < members.size(); ++visited) {
            const cfloat member = points[members[visited]];
            const auto near = std::stable_partition(left.begin(), left.end(), [&](size_t label) {
                return std::norm(points[label] - member) > distance * distance;
            });
            std::copy(near, left.end(), std::back_inserter(members));
            left.erase(near, left.end());
        }
        const cluster joined = cluster_of(alphabet, members);
        if (std::all_of(members.begin(), members.end(), [&](size_t label) {
                return std::abs(points[label] - joined.centre) <= widest_radius * distance;
            })) {
            clusters.push_back(joined);
            continue;
        }
        for (const size_t label : members) {
            clusters.push_back(cluster_of(alphabet, {label}));
        }
    }
    return clusters;
}

} // namespace

std::vector<cluster> single_points(const constellation& alphabet)
{
    require(alphabet.points().size() <= 4096, "the number of points", alphabet.points().size(),
            "at most 4096 for this method");
    std::vector<cluster> clusters;
    clusters.reserve(alphabet.points().size());
    for (size_t label = 0; label < alphabet.points().size(); ++label) {
        clusters.push_back(cluster_of(alphabet, {label}));
    }
    return clusters;
}

scasr_plan::scasr_plan(const constellation& alphabet, std::optional<unsigned> rate)
    : candidates(single_points(alphabet))
{
    std::vector<cluster> condensed = condense(alphabet, joining_distance(alphabet.points()));
    if (rate ? *rate <= 10 : 8 * condensed.size() <= 7 * candidates.size()) {
        candidates = std::move(condensed);
    }
    has_sub_region = rate ? *rate >= 4 : candidates.size() > 16;
}

} // namespace gr::postofdm::kernel
