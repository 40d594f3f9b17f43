// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/windowed_sinc.h"

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

/// std::cyl_bessel_i is slower by far, and libc++ lacks it.
double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-12 * sum; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

} // namespace

double kaiser_window(double position, double beta)
{
    return bessel_i0(beta * std::sqrt(std::max(0.0, 1 - position * position))) / bessel_i0(beta);
}

double windowed_sinc::weight(size_t tap, double fraction) const
{
    const double half = static_cast<double>(taps) / 2;
    const double t = static_cast<double>(tap) - (half - 1) - fraction;
    if (cutoff * t == std::round(cutoff * t)) {
        return t == 0 ? cutoff : 0;
    }
    return std::sin(pi * cutoff * t) / (pi * t) * kaiser_window(t / half, beta);
}

aligned_vector<float> windowed_sinc::table(size_t copies) const
{
    aligned_vector<float> rows;
    for (size_t phase = 0; phase <= phases; ++phase) {
        for (size_t tap = 0; tap < taps; ++tap) {
            const double value = weight(tap, static_cast<double>(phase) / phases);
            rows.insert(rows.end(), copies, static_cast<float>(value));
        }
    }
    return rows;
}

} // namespace gr::postofdm::kernel
