// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops of the memoryless front-end faults. `out` may be `in`.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// The most samples that rotate_samples takes at once, and the size of its `phases`.
inline constexpr size_t rotation_batch = 256;

/// out[i] = in[i] exp(2 pi j phases[i] / 2^32).
void rotate_samples(const cfloat* in, const int32_t* phases, size_t count, cfloat* out);

/// Rounds I and Q to whole `step`s from -`levels` to `levels` - 1. Returns the samples clipped.
size_t quantise_samples(const cfloat* in, float step, float levels, size_t count, cfloat* out);

/// out = in / (1 + (|in| / saturation)^(2 smoothness))^(1 / (2 smoothness)).
void compress_samples(const cfloat* in, float saturation, float smoothness, size_t count,
                      cfloat* out);

} // namespace gr::postofdm::kernel
