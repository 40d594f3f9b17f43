// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/pilot_healer.h"

#include "link/power_statistics.h"

namespace gr::postofdm::kernel {
namespace {

// Each round chooses the filter and the spoilt carriers afresh, and then takes some steps towards
// the Wiener estimate for their unequal noise.
constexpr int rounds = 3;
constexpr int steps = 3;
constexpr double spoilt_sigmas = 3;
constexpr float least_ratio = 2.5F;
constexpr float least_noise = 1e-20F;

} // namespace

pilot_healer::pilot_healer(const burst_layout& layout, const cell_weights& weights)
    : d_layout(layout), d_weights(weights), d_residuals(layout.pilots().size()),
      d_trust(d_residuals.size())
{
}

void pilot_healer::adapt(const pilot_track& track, frequency_smoother& smoother,
                         pilot_track& smoothed)
{
    grow(d_sound_rows, track.values.size());
    size_t sound = 0;
    for (size_t index = 0; index < track.times.size(); ++index) {
        if (track.extra_noise[index] == 0) {
            std::copy_n(track.row(index), track.stride, &d_sound_rows[track.stride * sound++]);
        }
    }
    smoother.adapt(d_sound_rows.data(), sound, smoothed.values.data());
    for (size_t index = 0; index < track.times.size(); ++index) {
        smoother.smooth(track.row(index), smoothed.row(index));
    }
}

void pilot_healer::judge_rows(pilot_track& track, const std::vector<size_t>& rows,
                              const frequency_smoother& smoother)
{
    std::vector<float>& noise = track.extra_noise;
    for (size_t index = 0; index < rows.size(); ++index) {
        d_scratch.resize(track.count);
        for (size_t k = 0; k < track.count; ++k) {
            d_scratch[k] = std::norm(track.row(index)[k] - d_smoothed.row(index)[k]);
        }
        noise[index] = std::max({median(d_scratch) / power_quantile(1, 0),
                                 d_weights.row_disturbance(rows[index]) * smoother.channel_power(),
                                 least_noise});
    }
    d_scratch = noise;
    const float usual = ranked(d_scratch, 0.25);
    const float limit = std::max(least_ratio, power_quantile(track.count / 3.0, spoilt_sigmas));
    for (float& value : noise) {
        value = value > limit * usual ? value - usual : 0;
    }
}

bool pilot_healer::judge_carriers(const pilot_track& track, const frequency_smoother& smoother)
{
    const size_t sound = std::count(track.extra_noise.begin(), track.extra_noise.end(), 0);
    std::fill(d_residuals.begin(), d_residuals.end(), least_noise);
    for (size_t index = 0; index < track.times.size(); ++index) {
        for (size_t k = 0; track.extra_noise[index] == 0 && k < track.count; ++k) {
            d_residuals[k] +=
                std::norm(d_measured.row(index)[k] - d_smoothed.row(index)[k]) / sound;
        }
    }
    d_scratch = d_residuals;
    const float usual = median(d_scratch) / power_quantile(sound, 0);
    const float limit = usual * std::max(least_ratio, power_quantile(sound, spoilt_sigmas));
    for (size_t k = 0; k < track.count; ++k) {
        const float known = d_weights.carrier_disturbance(d_layout.pilots().bins()[k]) *
                            smoother.channel_power() / d_layout.pilot_power();
        const float seen = d_residuals[k] > limit ? d_residuals[k] : 0;
        d_trust[k] = usual / std::max(usual + known, seen);
    }
    return *std::min_element(d_trust.begin(), d_trust.end()) < 1;
}

void pilot_healer::heal(pilot_track& track, const std::vector<size_t>& rows,
                        frequency_smoother& smoother)
{
    for (size_t index = 0; index < rows.size(); ++index) {
        const float scale = 1 / d_weights.row_gain(rows[index]);
        std::for_each(track.row(index), track.row(index) + track.count,
                      [=](cfloat& value) { value *= scale; });
    }
    track.extra_noise.assign(rows.size(), 0);
    d_measured = track;
    d_smoothed = track;
    for (int round = 0; round < rounds; ++round) {
        adapt(track, smoother, d_smoothed);
        judge_rows(track, rows, smoother);
        if (!judge_carriers(track, smoother) && round > 0) {
            return;
        }
        for (size_t index = 0; index < rows.size(); ++index) {
            cfloat* const values = track.row(index);
            cfloat* const smoothed = d_smoothed.row(index);
            for (int step = 0; step < steps; ++step) {
                smoother.smooth(values, smoothed);
                for (size_t k = 0; k < track.count; ++k) {
                    values[k] = smoothed[k] + d_trust[k] * (d_measured.row(index)[k] - smoothed[k]);
                }
            }
        }
    }
}

} // namespace gr::postofdm::kernel
