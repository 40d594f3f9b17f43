// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/mmse_combiner.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace gr::postofdm::kernel {
namespace {

// Ratios of interference to noise are limited to this range, and remembered in steps of 1.5 dB.
constexpr float least_ratio = 1.0F / 256;
constexpr float largest_ratio = 4096;
constexpr float steps_per_octave = 2;
// White noise at this level keeps a filter from leaning on what the truncated G lacks.
constexpr double white_share = 3e-3;
// Carriers further away shape no filter, even if the pulse reaches them.
constexpr int farthest_carrier = 16;

/// Weights on a rectangle of the lattice, by absolute carrier m and symbol n.
class patch
{
public:
    patch(int m, int n) : patch(m, m, n, n) { d_values[0] = 1; }

    double& at(int m, int n) { return d_values[index(m, n)]; }
    bool holds(int m, int n) const
    {
        return m >= d_first_m && m <= d_last_m && n >= d_first_n && n <= d_last_n;
    }

    /// The weights that give from x what these give from `filter` times x, within a frame.
    patch through(lattice_filter& filter, symbol_place frame) const
    {
        const int across = std::min(filter.carrier_reach(), farthest_carrier);
        patch result(d_first_m - across, d_last_m + across, d_first_n - filter.symbol_reach(),
                     d_last_n + filter.symbol_reach());
        for (int n = d_first_n; n <= d_last_n; ++n) {
            for (const lattice_filter::tap& tap : filter.taps(n)) {
                if (std::abs(tap.p) > across || !frame.is_in_frame(n + tap.q)) {
                    continue;
                }
                for (int m = d_first_m; m <= d_last_m; ++m) {
                    result.at(m + tap.p, n + tap.q) += tap.weights[m & 1] * d_values[index(m, n)];
                }
            }
        }
        for (const int m : {frame.parity - 1, frame.parity + 1}) {
            for (int n = result.d_first_n; frame.is_gap(m) && result.holds(m, n); ++n) {
                result.at(m, n) = 0;
            }
        }
        return result;
    }

    /// The inner product over the places where counts(m, n).
    template <typename Predicate>
    double dot(const patch& other, Predicate counts) const
    {
        double sum = 0;
        const int first_m = std::max(d_first_m, other.d_first_m);
        const int last_m = std::min(d_last_m, other.d_last_m);
        const int last_n = std::min(d_last_n, other.d_last_n);
        for (int n = std::max(d_first_n, other.d_first_n); n <= last_n; ++n) {
            for (int m = first_m; m <= last_m; ++m) {
                sum += counts(m, n) ? d_values[index(m, n)] * other.d_values[other.index(m, n)] : 0;
            }
        }
        return sum;
    }

private:
    patch(int first_m, int last_m, int first_n, int last_n)
        : d_first_m(first_m), d_last_m(last_m), d_first_n(first_n), d_last_n(last_n),
          d_values(index(last_m, last_n) + 1)
    {
    }

    size_t index(int m, int n) const
    {
        return (n - d_first_n) * (d_last_m - d_first_m + 1) + m - d_first_m;
    }

    int d_first_m;
    int d_last_m;
    int d_first_n;
    int d_last_n;
    std::vector<double> d_values;
};

/// A view as weights on the residual, on the symbols sent, and on the data symbols.
struct view {
    patch on_residual;
    patch on_sent;
    patch on_data;
};

std::vector<view> trace_views(lattice_system& system, view_set views, symbol_place place)
{
    const bool is_precoded = system.precoding.groups() > 1;
    const auto precoded = [&](const patch& weights, lattice_filter& filter) {
        return is_precoded ? weights.through(filter, place) : weights;
    };
    std::vector<view> traced;
    for (size_t index = 0; index < views.count; ++index) {
        const int p = views.along == view_set::kind::frequency ? view_set::step(index) : 0;
        const int q = views.along == view_set::kind::time ? view_set::step(index) : 0;
        patch weights(place.parity + p, place.symbol + q);
        if (views.along == view_set::kind::joint) {
            weights =
                precoded(index == 0 ? weights : traced.back().on_data, system.precoder_transposed);
        } else if (place.is_gap(place.parity + p) || !place.is_in_frame(place.symbol + q)) {
            weights.at(place.parity + p, place.symbol + q) = 0;
        }
        const patch on_sent = weights.through(system.interference, place);
        traced.push_back({weights, on_sent, precoded(on_sent, system.precoder)});
    }
    return traced;
}

/// Replaces `values` by the solution of a positive definite system, whose lower triangle it spoils.
void solve_cholesky(double* matrix, double* values, size_t size)
{
    for (size_t row = 0; row < size; ++row) {
        double* const lower = matrix + row * size;
        for (size_t column = 0; column < row; ++column) {
            const double* const above = matrix + column * size;
            lower[column] -= std::inner_product(lower, lower + column, above, 0.0);
            lower[column] *= above[column];
        }
        // The diagonal holds reciprocals. A view that adds nothing to those before it gets zero.
        const double rest = lower[row] - std::inner_product(lower, lower + row, lower, 0.0);
        lower[row] = rest > 1e-5 * lower[row] ? 1 / std::sqrt(rest) : 0;
        values[row] =
            (values[row] - std::inner_product(lower, lower + row, values, 0.0)) * lower[row];
    }
    for (size_t row = size; row-- > 0;) {
        values[row] *= matrix[row * size + row];
        for (size_t column = 0; column < row; ++column) {
            values[column] -= matrix[row * size + column] * values[row];
        }
    }
}

} // namespace

mmse_combiner::mmse_combiner(lattice_system& system, view_set views, symbol_place place)
    : d_views(views.count), d_interference(system.precoding.groups(), matrix(d_views * d_views)),
      d_noise(d_views * d_views),
      d_solutions(std::lround(steps_per_octave * std::log2(largest_ratio / least_ratio)) + 1)
{
    std::vector<view> traced = trace_views(system, views, place);
    for (view& one : traced) {
        const bool sees_symbol = one.on_data.holds(place.parity, place.symbol);
        d_gains.push_back(sees_symbol ? std::exchange(one.on_data.at(place.parity, place.symbol), 0)
                                      : 0);
    }
    const auto anywhere = [](int /*m*/, int /*n*/) { return true; };
    for (size_t row = 0; row < d_views; ++row) {
        for (size_t column = 0; column <= row; ++column) {
            const view& left = traced[row];
            const view& right = traced[column];
            d_noise[row * d_views + column] =
                left.on_sent.dot(right.on_residual, anywhere) +
                white_share * left.on_residual.dot(right.on_residual, anywhere);
            for (size_t group = 0; group < d_interference.size(); ++group) {
                d_interference[group][row * d_views + column] =
                    left.on_data.dot(right.on_data, [&](int m, int n) {
                        return system.precoding.group(m, n) == group;
                    });
            }
        }
    }
    solve_for({}, 1, d_first_view);
}

const mmse_combiner::solution& mmse_combiner::solve(const group_variances& variances, float noise)
{
    group_variances ratios{};
    for (size_t group = 0; group < d_interference.size(); ++group) {
        ratios[group] = std::clamp(variances[group] / noise, least_ratio, largest_ratio);
    }
    if (d_interference.size() > 1) {
        solve_for(ratios, d_views, d_solutions[0]);
        return d_solutions[0];
    }
    const long step = std::lround(steps_per_octave * std::log2(ratios[0] / least_ratio));
    if (d_solutions[step].weights.empty()) {
        solve_for({least_ratio * std::exp2(step / steps_per_octave)}, d_views, d_solutions[step]);
    }
    return d_solutions[step];
}

void mmse_combiner::solve_for(const group_variances& ratios, size_t views, solution& result) const
{
    std::array<double, most_views * most_views> covariance;
    std::array<double, most_views> weights{};
    for (size_t row = 0; row < views; ++row) {
        weights[row] = d_gains[row];
        for (size_t column = 0; column <= row; ++column) {
            double sum = d_noise[row * d_views + column];
            for (size_t group = 0; group < d_interference.size(); ++group) {
                sum += 1.0 * ratios[group] * d_interference[group][row * d_views + column];
            }
            covariance[row * views + column] = sum;
        }
    }
    solve_cholesky(covariance.data(), weights.data(), views);
    const double gain =
        std::inner_product(d_gains.data(), d_gains.data() + views, weights.data(), 0.0);
    result.weights.resize(views);
    for (size_t index = 0; index < views; ++index) {
        result.weights[index] = weights[index] /= gain;
    }

    const auto power = [&](const matrix& lower) {
        double sum = 0;
        for (size_t row = 0; row < views; ++row) {
            const float* const entries = &lower[row * d_views];
            sum += weights[row] *
                   (2 * std::inner_product(entries, entries + row, weights.data(), 0.0) +
                    entries[row] * weights[row]);
        }
        return static_cast<float>(std::max(sum, 0.0));
    };
    result.noise_gain = power(d_noise);
    std::transform(d_interference.begin(), d_interference.end(), result.leaks.begin(), power);
}

} // namespace gr::postofdm::kernel
