// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <algorithm>

namespace gr::postofdm::kernel {

/// The demodulator's own copy of a burst, without its carrier offset.
struct burst_samples {
    cfloat* data;
    size_t count;
    /// Where row 0 starts. The end of the preamble lies before it.
    size_t body_start;

    cfloat* body() const { return data + body_start; }
};

/// Samples of a burst_samples, from `first` up to `end`.
struct sample_span {
    size_t first;
    size_t end;
};

inline void silence(cfloat* samples, const std::vector<sample_span>& gaps)
{
    for (const sample_span& gap : gaps) {
        std::fill(samples + gap.first, samples + gap.end, cfloat{});
    }
}

} // namespace gr::postofdm::kernel
