// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <array>

namespace gr::postofdm::kernel {

/**
 * The least-squares fit of a smooth complex curve to samples. With up to four coefficients it is a
 * polynomial, and with more a cubic spline on even knots. Unlike a filter it has no transient at
 * the ends, and it bridges gaps.
 */
class spline_fit
{
public:
    /// Adjacent samples, over which the curve hardly changes.
    struct block {
        /// Their middle, from 0 at the curve's start to 1 at its end.
        double place;
        double count;
        cdouble sum;
    };

    /// Returns the energy of the curve over the samples.
    double fit(const std::vector<block>& blocks, size_t coefficients);
    cdouble at(double place) const;

private:
    static constexpr size_t cubic = 4;
    using row = std::array<double, cubic>;

    /// Writes the B-splines that are not zero at `place`, and returns the index of the first.
    size_t basis(double place, row& values) const;
    double solve(double ridge);

    size_t d_order = 1;
    /// The normal equations, or their Cholesky factor: entry j of row i is in column i - j.
    std::vector<row> d_band;
    std::vector<cdouble> d_coefficients;
};

} // namespace gr::postofdm::kernel
