// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/lattice_filter.h"

#include <array>
#include <tuple>

namespace gr::postofdm::kernel {

/// The matrices of y = G P a + w, where the noise w has the covariance G times its variance.
struct lattice_system {
    sipc precoding;
    lattice_filter interference;
    lattice_filter precoder;
    lattice_filter precoder_transposed;
};

/**
 * The linear functions of the residual e from which a symbol is estimated. Along an axis they are
 * neighbouring values of e. Jointly they are the symbol's own values in K^j P'e, with K = P'GP.
 */
struct view_set {
    enum class kind { time, frequency, joint };

    kind along;
    size_t count;

    /// How far view `index` lies from the symbol along the axis: 0, -1, 1, -2, 2 ...
    static int step(size_t index)
    {
        const auto distance = static_cast<int>((index + 1) / 2);
        return index % 2 == 0 ? distance : -distance;
    }
};

/// What tells a symbol's filter apart from that of others.
struct symbol_place {
    static constexpr int far = 16;

    int parity;
    int symbol;
    /// The symbols from it to the frame's edges, up to `far`.
    int before;
    int after;
    /// Whether the adjacent carriers are unused. All others count as used.
    bool gap_below;
    bool gap_above;

    auto key() const { return std::tie(parity, symbol, before, after, gap_below, gap_above); }
    bool operator<(const symbol_place& other) const { return key() < other.key(); }

    bool is_gap(int m) const
    {
        return (gap_below && m == parity - 1) || (gap_above && m == parity + 1);
    }
    bool is_in_frame(int n) const
    {
        return (before == far || n >= symbol - before) && (after == far || n <= symbol + after);
    }
};

/// The unbiased combination of views that has the least error, for all symbols in a like place.
class mmse_combiner
{
public:
    static constexpr size_t most_views = 64;
    using group_variances = std::array<float, sipc::most_groups>;

    /// The error variance is the sum of each group's variance times its leak, and of the noise.
    struct solution {
        std::vector<float> weights;
        group_variances leaks{};
        float noise_gain = 0;
    };

    mmse_combiner(lattice_system& system, view_set views, symbol_place place);

    /// For the variances of a group's symbols about their means, and that of the noise.
    const solution& solve(const group_variances& variances, float noise);
    /// The first view alone, which is best once the interference has gone.
    const solution& first_view() const { return d_first_view; }

private:
    using matrix = std::vector<float>;

    void solve_for(const group_variances& ratios, size_t views, solution& result) const;

    size_t d_views;
    std::vector<float> d_gains;
    /// Covariances of the views: from the other symbols of each group, and from the noise.
    std::vector<matrix> d_interference;
    matrix d_noise;
    solution d_first_view;
    /// With one group, a solution for each step of its variance over the noise.
    std::vector<solution> d_solutions;
};

} // namespace gr::postofdm::kernel
