// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/fft_planning.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/simd.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace {

/// For all modules: a refused argument is the user's mistake, and says which argument it was.
void raise_input_error(std::exception_ptr thrown)
{
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const gr::postofdm::kernel::bad_argument& error) {
        const pybind11::object kind =
            pybind11::module_::import("gnuradio.postofdm.inputs.errors").attr("InputError");
        // The message may quote bytes that are no UTF-8.
        const auto text = [](std::string_view bytes) {
            return pybind11::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
        };
        PyErr_SetObject(kind.ptr(), kind(text(error.what()), text(error.name())).ptr());
    }
}

} // namespace

PYBIND11_MODULE(dsp, module)
{
    using namespace gr::postofdm::kernel;
    pybind11::register_exception_translator(&raise_input_error);
    module.def("simd_targets", &simd_targets,
               "The instruction sets that this build and this processor support, best first.");
    module.def("simd_target", &simd_target,
               "The instruction set in use: the best, unless POSTOFDM_SIMD names another.");
    module.def("set_repeatable_ffts", &set_repeatable_ffts, pybind11::arg("repeatable"),
               "Whether the kernels that this thread makes from now on round alike in every "
               "process, at some cost in speed. Returns the old choice.");
}
