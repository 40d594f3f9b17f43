// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// The latest stretch of a stream, contiguous and addressed by position in the stream.
class sample_window
{
public:
    /// Starts a stream that is silent for `history` samples before its position 0.
    void reset(size_t history);

    int64_t end() const { return d_first + static_cast<int64_t>(d_size); }
    const cfloat* at(int64_t position) const { return d_samples.data() + (position - d_first); }

    /**
     * Appends samples, or silence if `samples` is null, and may drop those before `keep_from`.
     * NaN, infinite and absurdly large values become zero.
     */
    void append(const cfloat* samples, size_t count, int64_t keep_from);

private:
    aligned_vector<cfloat> d_samples;
    int64_t d_first = 0;
    size_t d_size = 0;
};

} // namespace gr::postofdm::kernel
