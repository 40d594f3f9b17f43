// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/fft.h>

#include <fftw3.h>

namespace gr::postofdm::kernel {

inline constexpr size_t most_fft_values = size_t{1} << 24;

/// `count` transforms of `size` points. Interleaved, point n of transform j is at n * count + j.
struct fft_shape {
    size_t size;
    fft::direction way;
    size_t count = 1;
    bool interleaved_input = false;
    bool interleaved_output = false;
};

/// The process's one plan of this shape, for aligned buffers, out of place.
fftwf_plan shared_plan(const fft_shape& shape);

inline fftwf_complex* as_fftw(const cfloat* values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<cfloat*>(values));
}

} // namespace gr::postofdm::kernel
