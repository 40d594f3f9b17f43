// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// Complex values kept as a plane of real parts and a plane of imaginary parts, which suits real
// filters. Dispatched to the best instruction set.
namespace gr::postofdm::kernel::vec {

/**
 * Deals `frames` groups of `ways` floats into `ways` planes:
 * out[way * stride + frame] = values[frame * ways + way].
 * `scratch` holds 2 * ways * frames floats.
 */
void deinterleave(float* out, size_t stride, const float* values, size_t ways, size_t frames,
                  float* scratch);

void interleave(cfloat* out, const float* real, const float* imag, size_t count);

/// out = values * factors, each `count` real parts and then the imaginary. `out` may be `values`.
void multiply_planes(float* out, const float* values, const float* factors, size_t count);

} // namespace gr::postofdm::kernel::vec
