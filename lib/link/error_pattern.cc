// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/error_pattern.h"

#include "link/loops.h"
#include "link/power_statistics.h"

#include <gnuradio/postofdm/dsp/reductions.h>

namespace gr::postofdm::kernel {
namespace {

// How unlikely a line's errors must be to lose it weight, and to count as noisy.
constexpr double doubtful_sigmas = 3;
constexpr double noisy_sigmas = 5;
// The channel estimate's own errors are uneven too, so they must also be this many times the usual.
constexpr float least_carrier_ratio = 4;
constexpr float least_row_ratio = 1.6F;
// Fast fading and long echoes go further. Where the sent cells are known, so that no error is
// understated, a line counts as noisy only from this many times those ratios on.
constexpr float known_margin = 3;
// Smaller errors, such as a pulse's own interference, matter only to the largest constellations.
constexpr float harmless_error = 3e-3F;
// From this share of its largest mean on, the distance to the nearest point understates the error.
constexpr float honest_share = 0.3F;
constexpr float largest_ratio = 1e12F;

} // namespace

error_pattern::error_pattern(const burst_layout& layout)
    : d_layout(layout), d_carriers(layout.carriers().fft_size())
{
    d_scratch.reserve(layout.carriers().size());
}

template <typename Visit>
void error_pattern::for_each_row(const cell_list& list, const Visit& visit) const
{
    for (size_t row = list.first_row, first = 0; first < list.count; ++row) {
        const carrier_map& carriers = d_layout.data_carriers(row, list.rows);
        const size_t count = std::min(carriers.size(), list.count - first);
        visit(row, carriers, first, count);
        first += count;
    }
}

void error_pattern::compare(const cell_list& list, const cfloat* sent)
{
    grow(d_errors, list.count);
    grow(d_rows, list.rows);
    d_scratch.reserve(list.rows);
    loops::squared_distances(d_errors.data(), list.cells, sent, list.count);
    d_noisy_carriers = d_noisy_rows = 0;
    if (!looks_even(list)) {
        analyse(list, INFINITY, known_margin);
    }
}

void error_pattern::guess(const cell_list& list, const std::vector<cfloat>& points)
{
    grow(d_errors, list.count);
    loops::nearest_distances(d_errors.data(), list.cells, list.count, points.data(), points.size());
    // Cells that lie anywhere among n points of unit power are about 1 / n from the nearest.
    analyse(list, 1.0F / points.size(), 1);
}

bool error_pattern::looks_even(const cell_list& list)
{
    const size_t width = d_layout.carriers().size();
    for (aligned_vector<float>& sums : d_place_sums) {
        sums.assign(width, 0);
    }
    std::array<size_t, 2> rows{};
    float total = 0;
    float worst_row = 0;
    float best_row = INFINITY;
    for_each_row(
        list, [&](size_t /*row*/, const carrier_map& carriers, size_t first, size_t count) {
            const size_t kind = carriers.size() == width ? 0 : 1;
            const float sum = loops::add_ratios(d_place_sums[kind].data(), &d_errors[first],
                                                list.variances + first, count);
            ++rows[kind];
            total += sum;
            worst_row = std::max(worst_row, sum / count);
            best_row = 2 * count > width ? std::min(best_row, sum / count) : best_row;
        });
    bool is_even = worst_row < known_margin * least_row_ratio * best_row;
    for (size_t kind = 0; kind < rows.size(); ++kind) {
        const float limit =
            rows[kind] * total / list.count *
            std::max(known_margin * least_carrier_ratio / 2,
                     power_quantile(std::max<size_t>(rows[kind], 1), noisy_sigmas - 0.5));
        const aligned_vector<float>& sums = d_place_sums[kind];
        is_even = is_even && std::count_if(sums.begin(), sums.end(),
                                           [=](float sum) { return sum > limit; }) == 0;
    }
    return is_even;
}

void error_pattern::add_up(const cell_list& list, bool by_row)
{
    std::vector<line>& lines = by_row ? d_rows : d_carriers;
    std::fill(lines.begin(), lines.end(), line{});
    for_each_row(list, [&](size_t row, const carrier_map& carriers, size_t first, size_t count) {
        for (size_t k = 0; k < count; ++k) {
            line& carrier = d_carriers[carriers.bins()[k]];
            line& own = by_row ? d_rows[row] : carrier;
            const float weight = 1 / (1 + (by_row ? carrier : d_rows[row]).surplus);
            const float ratio = d_errors[first + k] / list.variances[first + k];
            if (ratio < largest_ratio) {
                own.count += 1;
                own.error += weight * d_errors[first + k];
                own.ratio += weight * ratio;
            }
        }
    });
}

unsigned error_pattern::judge(std::vector<line>& lines, double usual_rank, float least_ratio,
                              float saturation)
{
    d_scratch.clear();
    for (const line& sums : lines) {
        if (sums.count > 0) {
            d_scratch.push_back(sums.ratio / (sums.count * power_quantile(sums.count, 0)));
        }
    }
    if (d_scratch.empty()) {
        return 0;
    }
    const float usual = std::max(ranked(d_scratch, usual_rank), 1 / largest_ratio);
    const float least_error = std::min(harmless_error, 0.2F * saturation);
    unsigned noisy = 0;
    for (line& sums : lines) {
        if (sums.ratio <= least_ratio * usual * sums.count ||
            sums.error < least_error * sums.count) {
            continue;
        }
        const float ratio = sums.ratio / (usual * sums.count);
        if (ratio > power_quantile(sums.count, doubtful_sigmas)) {
            const float error = sums.error / sums.count;
            const float hidden = error * std::pow(error / (honest_share * saturation), 2.0F);
            sums.surplus = ratio * (1 + std::min(hidden, 1.0F) / error) - 1;
            noisy += ratio > power_quantile(sums.count, noisy_sigmas) ? 1 : 0;
        }
    }
    return noisy;
}

void error_pattern::analyse(const cell_list& list, float saturation, float margin)
{
    // Most rows of a short burst may be hit, so the usual one is taken from among the better.
    const auto judge_rows = [&] {
        add_up(list, true);
        d_noisy_rows = judge(d_rows, 0.3, margin * least_row_ratio, saturation);
    };
    d_rows.resize(list.rows);
    std::fill(d_carriers.begin(), d_carriers.end(), line{});
    judge_rows();
    add_up(list, false);
    d_noisy_carriers = judge(d_carriers, 0.5, margin * least_carrier_ratio, saturation);
    judge_rows();
}

bool error_pattern::has_foreign_rows(const cell_list& list, const cfloat* sent,
                                     double least_error) const
{
    bool was_foreign = false;
    bool found = false;
    for_each_row(list, [&](size_t /*row*/, const carrier_map& /*all*/, size_t first, size_t count) {
        const bool is_foreign =
            vec::squared_distance(list.cells + first, sent + first, count) > least_error * count;
        found = found || (is_foreign && was_foreign);
        was_foreign = is_foreign;
    });
    return found;
}

} // namespace gr::postofdm::kernel
