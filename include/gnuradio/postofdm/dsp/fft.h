// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

struct fftwf_plan_s;

namespace gr::postofdm::kernel {

/**
 * An unscaled, out-of-place FFT with its own input and output buffers.
 *
 * Plans are measured once under GNU Radio's planner mutex and shared by the whole process. Their
 * wisdom is kept in $XDG_CACHE_HOME/postofdm when that can be written.
 */
class fft
{
public:
    enum class direction { forward, inverse };

    fft(size_t size, direction way);

    size_t size() const { return d_input.size(); }
    cfloat* input() { return d_input.data(); }
    cfloat* output() { return d_output.data(); }

    /// Transforms input(), which it preserves, and returns output().
    cfloat* execute() { return execute(input()); }
    /// Transforms size() values at any address and returns output(). May overwrite input().
    cfloat* execute(const cfloat* values);

private:
    aligned_vector<cfloat> d_input;
    aligned_vector<cfloat> d_output;
    fftwf_plan_s* d_plan;
};

} // namespace gr::postofdm::kernel
