// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/spline_fit.h"

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

// Of the samples per coefficient. It keeps the curve bounded in a gap.
constexpr double ridge_share = 1e-6;

} // namespace

size_t spline_fit::basis(double place, row& values) const
{
    const size_t segments = d_coefficients.size() + 1 - d_order;
    const size_t segment = std::min(static_cast<size_t>(place * segments), segments - 1);
    const double t = place * segments - segment;
    const double s = 1 - t;
    switch (d_order) {
    case 1:
        values = {1};
        break;
    case 2:
        values = {s, t};
        break;
    case 3:
        values = {s * s, 2 * s * t, t * t};
        break;
    default:
        values = {s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t};
    }
    return segment;
}

double spline_fit::fit(const std::vector<block>& blocks, size_t coefficients)
{
    d_order = std::min(coefficients, cubic);
    d_band.assign(coefficients, row{});
    d_coefficients.assign(coefficients, 0);
    double samples = 1;
    for (const block& part : blocks) {
        row values;
        const size_t first = basis(part.place, values);
        for (size_t i = 0; i < d_order; ++i) {
            d_coefficients[first + i] += values[i] * part.sum;
            for (size_t j = 0; j <= i; ++j) {
                d_band[first + i][j] += part.count * values[i] * values[i - j];
            }
        }
        samples += part.count;
    }
    return solve(ridge_share * samples / coefficients);
}

double spline_fit::solve(double ridge)
{
    const size_t count = d_coefficients.size();
    double energy = 0;
    for (size_t i = 0; i < count; ++i) {
        row& own = d_band[i];
        const size_t reach = std::min(i, d_order - 1);
        for (size_t j = reach; j > 0; --j) {
            for (size_t k = j + 1; k <= reach; ++k) {
                own[j] -= own[k] * d_band[i - j][k - j];
            }
            own[j] /= d_band[i - j][0];
            own[0] -= own[j] * own[j];
            d_coefficients[i] -= own[j] * d_coefficients[i - j];
        }
        own[0] = std::sqrt(std::max(own[0], 0.0) + ridge);
        d_coefficients[i] /= own[0];
        energy += std::norm(d_coefficients[i]);
    }
    for (size_t i = count; i-- > 0;) {
        for (size_t j = 1; j < d_order && i + j < count; ++j) {
            d_coefficients[i] -= d_band[i + j][j] * d_coefficients[i + j];
        }
        d_coefficients[i] /= d_band[i][0];
    }
    return energy;
}

cdouble spline_fit::at(double place) const
{
    row values;
    const size_t first = basis(place, values);
    cdouble sum = 0;
    for (size_t i = 0; i < d_order; ++i) {
        sum += values[i] * d_coefficients[first + i];
    }
    return sum;
}

} // namespace gr::postofdm::kernel
