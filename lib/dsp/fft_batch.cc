// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/fft_batch.h>

#include "dsp/fft_plans.h"
#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {

fft_batch::fft_batch(size_t size, size_t count, fft::direction way, output_order order)
    : d_size(size),
      d_input(require_range("the size of a batch of FFTs", size * count, 1, most_fft_values)),
      d_output(d_input.size()),
      d_plan(shared_plan({size, way, count, true, order == output_order::interleaved}))
{
}

const cfloat* fft_batch::execute()
{
    fftwf_execute_dft(d_plan, as_fftw(d_input.data()), as_fftw(d_output.data()));
    return d_output.data();
}

} // namespace gr::postofdm::kernel
