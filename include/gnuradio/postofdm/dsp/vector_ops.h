// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// Element-wise loops, dispatched to the best instruction set. Pointers need no alignment, and
// results do not depend on it. `out` may be one of the inputs.
namespace gr::postofdm::kernel::vec {

/// out = left * right.
void multiply(float* out, const float* left, const float* right, size_t count);
void multiply(cfloat* out, const cfloat* left, const cfloat* right, size_t count);

/// out = base + left * right. `out` may also overlap `base` from a lower address.
void multiply_add(float* out, const float* base, const float* left, const float* right,
                  size_t count);

/// out = values * factor.
void scale(float* out, const float* values, float factor, size_t count);

/// out += left * conj(right).
void accumulate_conjugate_product(cfloat* out, const cfloat* left, const cfloat* right,
                                  size_t count);

/// One summand of weighted_sum().
struct term {
    ptrdiff_t offset;
    float weight;
};

/// out[k] = the sum over the terms of weight * values[offset + k]. `out` must not overlap.
void weighted_sum(float* out, const float* values, const term* terms, size_t term_count,
                  size_t count);

/// out[k] = values[k] * exp(2 pi i (cycles + slope * positions[k])), within 1e-6 for small angles.
void apply_phase_ramp(cfloat* out, const cfloat* values, const float* positions, float slope,
                      float cycles, size_t count);

/// out[k] = (values[k] - offset) * factor * exp(2 pi i frequency k).
void shift_frequency(cfloat* out, const cfloat* values, cfloat offset, cdouble factor,
                     double frequency, size_t count);

/// out = values, but zero where a value is NaN or larger than `limit` in magnitude.
void copy_within(float* out, const float* values, float limit, size_t count);

} // namespace gr::postofdm::kernel::vec
