// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/pulse_finder.h"

#include "link/power_statistics.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <numeric>

namespace gr::postofdm::kernel {
namespace {

// Each sample votes with its log-likelihood ratio for a power this many times the burst's.
constexpr float tested_ratio = 6;
// A clean burst's votes add up to a pulse in about exp(-this) of its independent samples.
constexpr double false_alarm_exponent = 20;
// A fade's crest can win that vote too, but has no edge as high as this.
constexpr double least_edge = 2.2;
constexpr double sure_ratio = 8;
constexpr double values_per_block = 16;
// A median over this many rows overlooks a pulse of half that length.
constexpr size_t reach_rows = 5;
constexpr size_t least_reach = 33;
// Blocks whose expected power is lower lie in a ramp, and are left out of the medians.
constexpr float ramp_power = 0.5F;

} // namespace

pulse_finder::pulse_finder(double occupancy, size_t row_hop)
    : d_block(static_cast<size_t>(values_per_block / occupancy)),
      d_reach(std::max(least_reach, reach_rows * row_hop / d_block)),
      d_threshold(static_cast<float>(false_alarm_exponent / occupancy))
{
}

float pulse_finder::median_from(ptrdiff_t block)
{
    const size_t count = std::min(d_reach, d_block_powers.size());
    const auto first =
        d_block_powers.begin() + std::clamp<ptrdiff_t>(block, 0, d_block_powers.size() - count);
    d_scratch.assign(first, first + static_cast<ptrdiff_t>(count));
    return median(d_scratch);
}

void pulse_finder::normalise(const burst_samples& burst, const std::vector<float>& expected)
{
    d_ratios.resize(burst.count);
    float* const ratios = d_ratios.data();
    d_block_powers.clear();
    d_block_ends.clear();
    for (size_t first = 0; first < burst.count; first += d_block) {
        const size_t end = std::min(first + d_block, burst.count);
        // Echoes and noise fill the envelope's dips, so only its crests count.
        std::transform(
            burst.data + first, burst.data + end, &expected[first], ratios + first,
            [](cfloat sample, float power) { return std::norm(sample) / std::max(power, 1.0F); });
        const float envelope = std::reduce(expected.data() + first, expected.data() + end);
        if (envelope > ramp_power * (end - first) || (end == burst.count && d_block_ends.empty())) {
            d_block_powers.push_back(std::reduce(ratios + first, ratios + end) /
                                     std::min<float>(envelope + 1e-3F, end - first));
            d_block_ends.push_back(end);
        }
    }
    d_block_ends.back() = burst.count;

    // The louder side counts, so that a step of the gain is no pulse.
    const size_t step = d_reach / 4;
    for (size_t block = 0, first = 0; block < d_block_ends.size(); block += step) {
        const auto place = static_cast<ptrdiff_t>(block);
        const float level =
            std::max({median_from(place),
                      median_from(place - static_cast<ptrdiff_t>(d_reach - step)), 1e-12F});
        const size_t end = d_block_ends[std::min(block + step, d_block_ends.size()) - 1];
        vec::scale(ratios + first, ratios + first, 1 / level, end - first);
        first = end;
    }
}

double pulse_finder::quieter_side(sample_span span) const
{
    const size_t reach = std::max(span.end - span.first, 4 * d_block) / 2;
    const auto mean = [this](size_t first, size_t end) {
        const float* const ratios = d_ratios.data();
        return first < end ? std::reduce(ratios + first, ratios + end) / (end - first) : 0;
    };
    return std::min(mean(span.first - std::min(span.first, reach), span.first),
                    mean(span.end, std::min(span.end + reach, d_ratios.size())));
}

void pulse_finder::find(float least_ratio, std::vector<sample_span>& pulses) const
{
    pulses.clear();
    for (const run& found : d_runs) {
        if (found.ratio >= least_ratio) {
            pulses.push_back(found.span);
        }
    }
}

void pulse_finder::look_at(const burst_samples& burst, const std::vector<float>& expected)
{
    normalise(burst, expected);
    d_runs.clear();
    const double slope = 1 - 1 / tested_ratio;
    const double price = std::log(tested_ratio);
    sample_span span{0, 0};
    double sum = 0;
    double best = 0;
    for (size_t k = 0; k < burst.count; ++k) {
        sum += slope * d_ratios[k] - price;
        if (sum > best) {
            best = sum;
            span.end = k + 1;
        }
        if (sum > std::max(0.0, best - d_threshold) && k + 1 < burst.count) {
            continue;
        }
        if (best > d_threshold && span.end > burst.body_start) {
            const double ratio = (best / (span.end - span.first) + price) / slope;
            if (ratio > sure_ratio || ratio > least_edge * quieter_side(span)) {
                d_runs.push_back({span, ratio});
            }
        }
        span.first = k + 1;
        sum = best = 0;
    }
}

} // namespace gr::postofdm::kernel
