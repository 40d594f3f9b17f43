// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/wiener_window.h>

#include <algorithm>

namespace gr::postofdm::kernel {

size_t wiener_window::nearest(const std::vector<double>& positions, size_t taps, double position)
{
    const size_t above =
        std::lower_bound(positions.begin(), positions.end(), position) - positions.begin();
    return std::min(above - std::min(above, taps / 2), positions.size() - taps);
}

double wiener_window::correlation(double distance) const
{
    const double angle = pi * d_bandwidth * distance;
    return angle == 0 ? 1 : std::sin(angle) / angle;
}

void wiener_window::set(const double* positions, size_t taps, double bandwidth, double noise,
                        const double* extra_noise)
{
    bool same =
        extra_noise == nullptr && taps == d_taps && bandwidth == d_bandwidth && noise == d_noise;
    d_origin = positions[0];
    for (size_t tap = 0; tap < taps; ++tap) {
        same = same && d_offsets[tap] == positions[tap] - d_origin;
        d_offsets[tap] = positions[tap] - d_origin;
    }
    if (same) {
        return;
    }
    d_taps = taps;
    d_bandwidth = bandwidth;
    d_noise = extra_noise == nullptr ? noise : -1; // Unequal noise serves no later call.
    for (size_t row = 0; row < taps; ++row) {
        const double own_noise = extra_noise == nullptr ? noise : noise + extra_noise[row];
        for (size_t column = 0; column <= row; ++column) {
            double rest = correlation(d_offsets[row] - d_offsets[column]);
            for (size_t k = 0; k < column; ++k) {
                rest -= d_factor[row][k] * d_factor[column][k];
            }
            d_factor[row][column] =
                column < row ? rest * d_factor[column][column] : 1 / std::sqrt(rest + own_noise);
        }
    }
}

void wiener_window::weights(double position, float* out) const
{
    std::array<double, most_taps> solution{};
    for (size_t row = 0; row < d_taps; ++row) {
        double rest = correlation(position - d_origin - d_offsets[row]);
        for (size_t k = 0; k < row; ++k) {
            rest -= d_factor[row][k] * solution[k];
        }
        solution[row] = rest * d_factor[row][row];
    }
    for (size_t row = d_taps; row-- > 0;) {
        double rest = solution[row];
        for (size_t k = row + 1; k < d_taps; ++k) {
            rest -= d_factor[k][row] * solution[k];
        }
        solution[row] = rest * d_factor[row][row];
        out[row] = static_cast<float>(solution[row]);
    }
}

} // namespace gr::postofdm::kernel
