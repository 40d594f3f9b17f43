// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// The burst receiver's fused loops, dispatched to the best instruction set.
namespace gr::postofdm::kernel::loops {

/// out = |left - right|^2.
void squared_distances(float* out, const cfloat* left, const cfloat* right, size_t count);

/// The squared distance from each cell to the nearest of the points.
void nearest_distances(float* out, const cfloat* cells, size_t count, const cfloat* points,
                       size_t point_count);

/// sums += values / divisors. Returns the sum of those ratios.
float add_ratios(float* sums, const float* values, const float* divisors, size_t count);

// From here on, counts are multiples of filter_block.

/**
 * Writes three planes of `count` floats: the real and the imaginary part of later * conj(earlier),
 * and the mean power of the two.
 */
void lag_products(float* planes, const cfloat* later, const cfloat* earlier, size_t count);

/// The sum of weight * min(value, cap).
float capped_sum(const float* values, const float* weights, float cap, size_t count);

/// Over the planes of lag_products(), the sum of product / (power + handicap + floor).
cfloat summed_coherence(const float* planes, const float* handicaps, float floor, size_t count);

inline constexpr size_t filter_block = 16;

/// out[k] = the sum over t of weights[t * filter_block + k] * values[t], for one block of outputs.
void weigh_block(cfloat* out, const cfloat* values, const float* weights, size_t inputs);

} // namespace gr::postofdm::kernel::loops
