// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/frequency_smoother.h>

#include <gnuradio/postofdm/dsp/reductions.h>

#include <algorithm>
#include <array>

namespace gr::postofdm::kernel {
namespace {

// Delay spreads as shares of the widest, and noise levels relative to the channel's power.
constexpr std::array spans{0.02, 0.06, 0.125, 0.23, 0.35, 0.5, 0.71, 1.0};
constexpr std::array noise_levels{1e-1, 1e-2, 1e-3, 3e-5};
// Smoothing in time removes noise too, so the filter is chosen for this share of it.
constexpr float noise_share = 0.5F;
constexpr size_t rows_for_choice = 4;
constexpr float least_power = 1e-20F;

std::vector<wiener_bank::design> designs(double widest_span)
{
    std::vector<wiener_bank::design> list;
    for (const double noise : noise_levels) {
        for (const double span : spans) {
            list.push_back({span * widest_span, noise});
        }
    }
    return list;
}

} // namespace

frequency_smoother::frequency_smoother(const std::vector<double>& pilots,
                                       const std::vector<double>& outputs, double widest_span)
    : d_pilots(pilots.size()), d_at_pilots(pilots, pilots, designs(widest_span)),
      d_at_outputs(pilots, outputs, designs(widest_span))
{
    for (size_t filter = 0; filter < spans.size() * noise_levels.size(); ++filter) {
        d_properties.push_back({static_cast<float>(d_at_pilots.noise_gain(filter)),
                                static_cast<float>(d_at_pilots.own_weight(filter))});
    }
}

float frequency_smoother::residual(size_t filter, const cfloat* pilots, size_t rows, size_t step,
                                   cfloat* smoothed) const
{
    float sum = 0;
    for (size_t row = 0; row < rows; row += step) {
        d_at_pilots.apply(filter, pilots + row * stride(), smoothed + row * stride());
        sum += vec::squared_distance(pilots + row * stride(), smoothed + row * stride(), d_pilots);
    }
    return sum / static_cast<float>(divide_up(rows, step) * d_pilots);
}

void frequency_smoother::adapt(const cfloat* pilots, size_t rows, cfloat* smoothed)
{
    const auto power =
        static_cast<float>(vec::measure(pilots, rows * stride()).power * stride() / d_pilots);
    const size_t step = divide_up(rows, divide_up(rows_for_choice * 64, d_pilots));
    const auto noise_by = [&](size_t filter, size_t row_step) {
        return residual(filter, pilots, rows, row_step, smoothed) /
               std::max(d_properties[filter].residual_gain(), 1e-6F);
    };

    // The widest filter passes any channel, so what it removes is a first figure for the noise.
    const float rough_noise = noise_by(d_properties.size() - 1, step);
    size_t level = 0;
    while (level + 1 < noise_levels.size() &&
           noise_levels[level] * power > noise_share * rough_noise) {
        ++level;
    }

    float best_score = INFINITY;
    for (size_t filter = level * spans.size(); filter < (level + 1) * spans.size(); ++filter) {
        const float freedom = 1 - d_properties[filter].own_weight;
        const float score = residual(filter, pilots, rows, step, smoothed) / (freedom * freedom);
        if (score < best_score) {
            best_score = score;
            d_filter = filter;
        }
    }
    d_noise = std::max(std::min(noise_by(d_filter, 1), power), least_power);
    d_channel_power = std::max(power - d_noise, 1e-2F * d_noise);
}

} // namespace gr::postofdm::kernel
