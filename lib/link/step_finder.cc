// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/step_finder.h"

#include <gnuradio/postofdm/dsp/reductions.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t most_steps = 6;
// The log-likelihood ratio that a step needs, and its size in nepers of power (0.65 dB).
constexpr double least_evidence = 15;
constexpr double least_size = 0.15;
// Fading changes the level too, but within a row, a step shows this share of its size over more.
constexpr double abrupt_share = 0.7;
constexpr double values_per_block = 16;
// The expected powers at which the search starts and ends, and below which only noise is left.
constexpr float first_power = 0.7F;
constexpr float last_power = 0.03F;
constexpr float silent_power = 0.003F;
// Of the power, so 60 dB either way.
constexpr double largest_ratio = 1e6;

} // namespace

step_finder::step_finder(double occupancy, size_t row_hop, size_t slack)
    : d_occupancy(occupancy), d_row_hop(row_hop), d_slack(slack),
      d_block(static_cast<size_t>(values_per_block / occupancy))
{
    d_places.reserve(most_steps + 2);
}

sample_span step_finder::add_up(const burst_samples& burst, const std::vector<float>& expected,
                                const std::vector<sample_span>& gaps)
{
    const auto end_of = [&](float power) -> size_t {
        const auto is_above = [=](float value) { return value > power; };
        return expected.rend() - std::find_if(expected.rbegin(), expected.rend(), is_above);
    };
    // The noise, which outweighs the end of the ramp, shows in the silence after it.
    const size_t silence = end_of(silent_power);
    double noise = 0;
    if (silence > 0 && silence < burst.count) {
        noise = std::min(0.9, vec::measure(burst.data + silence, burst.count - silence).power /
                                  (vec::measure(burst.data, silence).power + 1e-30));
    }

    const size_t end = end_of(last_power);
    d_totals.resize(end + 1);
    totals sum{};
    auto gap = gaps.begin();
    for (size_t k = 0; k < end; ++k) {
        if (gap != gaps.end() && k >= gap->end) {
            ++gap;
        }
        if (gap == gaps.end() || k < gap->first) {
            sum.found += std::norm(burst.data[k]);
            sum.expected += noise + (1 - noise) * expected[k];
        }
        d_totals[k + 1] = sum;
    }
    const size_t start = std::min(burst.body_start + d_slack, burst.count);
    const auto first =
        std::find_if(expected.begin() + static_cast<ptrdiff_t>(start), expected.end(),
                     [](float value) { return value > first_power; });
    return {static_cast<size_t>(first - expected.begin()), end - std::min(end, d_slack)};
}

double step_finder::level(size_t first, size_t end) const
{
    return (d_totals[end].found - d_totals[first].found + 1e-20) /
           (d_totals[end].expected - d_totals[first].expected + 1e-9);
}

double step_finder::likelihood(size_t first, size_t end) const
{
    const double values = d_occupancy * (d_totals[end].expected - d_totals[first].expected);
    return -values * std::log(level(first, end));
}

size_t step_finder::best_split(sample_span within) const
{
    size_t best = 0;
    double best_likelihood = likelihood(within.first, within.end) + least_evidence;
    const auto search = [&](size_t first, size_t last, size_t stride) {
        for (size_t place = std::max(first, within.first + d_block);
             place <= last && place + d_block <= within.end; place += stride) {
            const double value = likelihood(within.first, place) + likelihood(place, within.end);
            if (value > best_likelihood) {
                best_likelihood = value;
                best = place;
            }
        }
    };
    search(within.first, within.end, d_block);
    if (best != 0) {
        search(best - std::min(best, 2 * d_block), best + 2 * d_block, 1);
    }
    return best;
}

bool step_finder::is_abrupt(sample_span within, size_t place) const
{
    const auto size_over = [&](size_t reach) {
        return std::log(level(place, place + std::min(reach, within.end - place)) /
                        level(place - std::min(reach, place - within.first), place));
    };
    const double whole = size_over(SIZE_MAX);
    const size_t row = std::max(d_row_hop, 12 * d_block);
    const double near = size_over(row);
    return std::abs(whole) > least_size && near / whole > abrupt_share &&
           std::abs(near) > abrupt_share * std::abs(size_over(3 * row));
}

void step_finder::split(sample_span within)
{
    d_places.assign({within.first, within.end});
    for (size_t index = 0; index + 1 < d_places.size() && d_places.size() < most_steps + 2;) {
        const sample_span part{d_places[index], d_places[index + 1]};
        const size_t place = best_split(part);
        if (place != 0 && is_abrupt(part, place)) {
            d_places.insert(d_places.begin() + static_cast<ptrdiff_t>(index) + 1, place);
        } else {
            ++index;
        }
    }
    // With several steps, the first splits were made between levels that were mixtures.
    for (size_t index = 1; d_places.size() > 3 && index + 1 < d_places.size();) {
        const size_t place = best_split({d_places[index - 1], d_places[index + 1]});
        if (place == 0) {
            d_places.erase(d_places.begin() + static_cast<ptrdiff_t>(index));
        } else {
            d_places[index++] = place;
        }
    }
}

void step_finder::find(const burst_samples& burst, const std::vector<float>& expected,
                       const std::vector<sample_span>& gaps, std::vector<gain_step>& steps)
{
    steps.clear();
    const sample_span known = add_up(burst, expected, gaps);
    if (known.first >= known.end) {
        return;
    }
    split(known);
    const double first_level = level(d_places[0], d_places[1]);
    double before = 1;
    for (size_t index = 1; index + 1 < d_places.size(); ++index) {
        const double ratio = std::clamp(level(d_places[index], d_places[index + 1]) / first_level,
                                        1 / largest_ratio, largest_ratio);
        steps.push_back({d_places[index], static_cast<float>(std::sqrt(ratio / before))});
        before = ratio;
    }
}

} // namespace gr::postofdm::kernel
