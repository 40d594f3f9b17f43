// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/fft.h>

#include "dsp/fft_plans.h"
#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>

namespace gr::postofdm::kernel {

fft::fft(size_t size, direction way)
    : d_input(require_range("the FFT size", size, 1, most_fft_values)), d_output(size),
      d_plan(shared_plan({size, way}))
{
}

cfloat* fft::execute(const cfloat* values)
{
    if (fftwf_alignment_of(const_cast<float*>(as_floats(values))) != 0) {
        std::copy_n(values, size(), input());
        values = input();
    }
    fftwf_execute_dft(d_plan, as_fftw(values), as_fftw(output()));
    return output();
}

} // namespace gr::postofdm::kernel
