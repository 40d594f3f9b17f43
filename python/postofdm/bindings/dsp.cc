// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/fft_planning.h>
#include <gnuradio/postofdm/dsp/simd.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

PYBIND11_MODULE(dsp, module)
{
    using namespace gr::postofdm::kernel;
    module.def("simd_targets", &simd_targets,
               "The instruction sets that this build and this processor support, best first.");
    module.def("simd_target", &simd_target,
               "The instruction set in use: the best, unless POSTOFDM_SIMD names another.");
    module.def("set_repeatable_ffts", &set_repeatable_ffts, pybind11::arg("repeatable"),
               "Whether the kernels that this thread makes from now on round alike in every "
               "process, at some cost in speed. Returns the old choice.");
}
