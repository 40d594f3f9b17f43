// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops of the fading channel and the resampler. Each output value takes the same
// operations wherever it falls in a call, so results do not depend on how a stream is cut.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// weighted_sum and mix_paths read and write up to this many values beyond `count`.
inline constexpr size_t loop_overrun = 32;

struct weighted_offset {
    ptrdiff_t offset;
    float weight;
};

/// out[i] = sum over the terms of weight * in[i + offset].
void weighted_sum(const cfloat* in, const std::vector<weighted_offset>& terms, size_t count,
                  cfloat* out);

/// Gains that move in a straight line, and are `step` * (`first` + i) of the way at sample i.
struct gain_ramp {
    const cfloat* from;
    const cfloat* to;
    size_t first;
    float step;
};

/// out[i] = sum over p < `paths` of gain p at sample i, times rows[p * stride + i].
void mix_paths(const cfloat* rows, size_t stride, size_t paths, const gain_ramp& gains,
               size_t count, cfloat* out);

/// The inner product of `taps` samples (a multiple of 8) with weights that lie `blend` of the way
/// from the row at `weights` to the next. A row holds each weight twice.
cfloat blended_dot(const cfloat* samples, const float* weights, size_t taps, float blend);

} // namespace gr::postofdm::kernel
