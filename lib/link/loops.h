// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// The burst receiver's fused loops, dispatched to the best instruction set. Counts are multiples
// of filter_block.
namespace gr::postofdm::kernel::loops {

/**
 * Writes three planes of `count` floats: the real and the imaginary part of later * conj(earlier),
 * and the mean power of the two.
 */
void lag_products(float* planes, const cfloat* later, const cfloat* earlier, size_t count);

/// Over such planes, the sum of product / (power + the sum of softening * power).
cfloat summed_coherence(const float* planes, const float* softening, size_t count);

inline constexpr size_t filter_block = 16;

/// out[k] = the sum over t of weights[t * filter_block + k] * values[t], for one block of outputs.
void weigh_block(cfloat* out, const cfloat* values, const float* weights, size_t inputs);

} // namespace gr::postofdm::kernel::loops
