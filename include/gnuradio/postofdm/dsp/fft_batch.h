// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/fft.h>

namespace gr::postofdm::kernel {

/**
 * `count` unscaled FFTs of `size` points in one call, which lets short ones share vector registers.
 *
 * The input is interleaved: point n of transform j is at n * count + j. The output is either the
 * same, or consecutive, at j * size + n.
 */
class fft_batch
{
public:
    enum class output_order { interleaved, consecutive };

    fft_batch(size_t size, size_t count, fft::direction way, output_order order);

    size_t size() const { return d_size; }
    size_t count() const { return d_input.size() / d_size; }
    cfloat* input() { return d_input.data(); }
    /// Transforms input(), which it preserves. The result is valid until the next call.
    const cfloat* execute();

private:
    size_t d_size;
    aligned_vector<cfloat> d_input;
    aligned_vector<cfloat> d_output;
    fftwf_plan_s* d_plan;
};

} // namespace gr::postofdm::kernel
