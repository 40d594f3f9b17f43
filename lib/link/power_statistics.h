// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {

/**
 * What the mean power of `count` complex Gaussian values of unit power exceeds as seldom as a real
 * one exceeds `sigmas` standard deviations. It is Wilson and Hilferty's approximation.
 */
inline float power_quantile(double count, double sigmas)
{
    const double root = 1 - 1 / (9 * count) + sigmas / (3 * std::sqrt(count));
    return static_cast<float>(root * root * root);
}

/// The value that has `share` of the others below it. Reorders the values; there must be some.
inline float ranked(std::vector<float>& values, double share)
{
    const auto place = values.begin() + static_cast<ptrdiff_t>(share * (values.size() - 0.5));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

inline float median(std::vector<float>& values)
{
    return ranked(values, 0.5);
}

} // namespace gr::postofdm::kernel
