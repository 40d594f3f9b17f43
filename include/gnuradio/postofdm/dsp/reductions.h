// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// Sums over complex samples, dispatched to the best instruction set. Unlike VOLK's, their rounding
// does not depend on alignment, and so not on how a stream was cut.
namespace gr::postofdm::kernel::vec {

struct moments {
    cdouble mean;
    double power; ///< The mean of |value|^2.
    float peak;   ///< The largest magnitude of a real or an imaginary part.
};

/// `count` must not be zero.
moments measure(const cfloat* values, size_t count);

/// The sum of left * conj(right).
cfloat correlate(const cfloat* left, const cfloat* right, size_t count);

/// The sum of |left - right|^2.
float squared_distance(const cfloat* left, const cfloat* right, size_t count);

/// The sum of |value|^4.
float fourth_power_sum(const cfloat* values, size_t count);

} // namespace gr::postofdm::kernel::vec
