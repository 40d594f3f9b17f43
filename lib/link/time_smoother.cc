// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/time_smoother.h>

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

// Doppler shifts in cycles per pilot interval. The pilots alias at one half.
constexpr std::array dopplers{0.002, 0.02, 0.05, 0.1, 0.17, 0.28, 0.42};
constexpr size_t most_rows = 8;
constexpr size_t pilots_for_choice = 400;
constexpr double least_noise = 1e-6;

} // namespace

float time_smoother::weigh_rows(const pilot_track& track, double time, size_t own, cfloat* out)
{
    const size_t taps = std::min(track.times.size(), most_rows);
    const size_t first = wiener_window::nearest(track.times, taps, time);
    std::array<float, most_rows> weights{};
    std::array<double, most_rows> extra_noise{};
    for (size_t tap = 0; tap < taps && !track.extra_noise.empty(); ++tap) {
        extra_noise[tap] = d_extra_scale * track.extra_noise[first + tap];
    }
    d_window.set(&track.times[first], taps, 2 * d_doppler, d_noise,
                 track.extra_noise.empty() ? nullptr : extra_noise.data());
    d_window.weights(time, weights.data());

    std::array<vec::term, most_rows> terms{};
    for (size_t tap = 0; tap < taps; ++tap) {
        terms[tap] = {static_cast<ptrdiff_t>(2 * tap * track.stride), weights[tap]};
    }
    vec::weighted_sum(as_floats(out), as_floats(track.row(first)), terms.data(), taps,
                      2 * track.stride);
    return own >= first && own < first + taps ? weights[own - first] : 0;
}

void time_smoother::interpolate(const pilot_track& track, double time, cfloat* out)
{
    weigh_rows(track, time, 0, out);
}

void time_smoother::adapt(const pilot_track& track, float power, float noise, cfloat* scratch,
                          float extra_share)
{
    d_extra_scale = extra_share / power;
    d_noise = std::max<double>(noise / power, least_noise);
    const size_t rows = track.times.size();
    const size_t step =
        divide_up(rows, std::max<size_t>(divide_up(pilots_for_choice, track.count), 6));

    // The error falls while a wider filter follows the channel better, and then rises with the
    // noise.
    double best_doppler = dopplers[0] / d_interval;
    double best_risk = INFINITY;
    for (size_t index = 0; index < dopplers.size() && rows > 1; ++index) {
        d_doppler = dopplers[index] / d_interval;
        double risk = 0;
        for (size_t row = 0; row < rows; row += step) {
            if (!track.extra_noise.empty() && track.extra_noise[row] > 0) {
                continue;
            }
            const float own_weight = weigh_rows(track, track.times[row], row, scratch);
            risk += vec::squared_distance(track.row(row), scratch, track.count) / track.count +
                    2 * noise * own_weight;
        }
        if (risk >= best_risk) {
            break;
        }
        best_risk = risk;
        best_doppler = d_doppler;
    }
    d_doppler = best_doppler;
}

} // namespace gr::postofdm::kernel
