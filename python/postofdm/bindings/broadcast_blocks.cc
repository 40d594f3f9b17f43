// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "block_class.h"
#include "points.h"

#include <gnuradio/postofdm/bicm_decoder.h>
#include <gnuradio/postofdm/bicm_encoder.h>
#include <gnuradio/postofdm/ldpc_decoder.h>
#include <gnuradio/postofdm/ldpc_encoder.h>
#include <gnuradio/postofdm/rotated_demapper.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(broadcast_blocks, module)
{
    using namespace py::literals;

    block_class<ldpc_encoder>(module, "ldpc_encoder",
                              R"(Frames of data bits in, one per byte; their codewords out.

standard, length, rate: as for kernel.ldpc_code. A stream that ends within a frame is filled up
with zeros. A tag moves to its frame's start.)")
        .def(py::init([](const std::string& standard, int64_t length, const std::string& rate) {
                 return ldpc_encoder::make({standard, to_size(length, "length"), rate});
             }),
             "standard"_a, "length"_a, "rate"_a);

    block_class<ldpc_decoder>(
        module, "ldpc_decoder",
        R"(The LLRs ln(P1/P0) of codewords in; their data bits out, or if soft all their new LLRs.

standard, length, rate: as for kernel.ldpc_code. Each frame's first item gets the tags
'ldpc_success' and 'ldpc_iterations', and any others of its frame.)")
        .def(py::init([](const std::string& standard, int64_t length, const std::string& rate,
                         int64_t iterations, bool soft) {
                 return ldpc_decoder::make({standard, to_size(length, "length"), rate},
                                           to_size(iterations, "iterations"), soft);
             }),
             "standard"_a, "length"_a, "rate"_a,
             "iterations"_a = kernel::ldpc_decoder::default_iterations, "soft"_a = false);

    block_class<bicm_encoder>(module, "bicm_encoder")
        .def(py::init(&bicm_encoder::make), "scheme"_a);

    block_class<bicm_decoder>(module, "bicm_decoder")
        .def(py::init(&bicm_decoder::make), "scheme"_a, "receiver"_a, "noise_var"_a)
        .def("noise_var", &bicm_decoder::noise_var)
        .def("set_noise_var", &bicm_decoder::set_noise_var, "noise_var"_a);

    block_class<rotated_demapper>(
        module, "rotated_demapper",
        R"(Frames of `frame_cells` cells with a cyclic Q delay in; LLRs ln(P1/P0) out.

points: already rotated, as by constellations.dvbt2(points, rotated=True). An optional second input
gives each cell's complex noise variance in place of noise_var, and an optional third its gain.)")
        .def(py::init([](const points_like& points, int64_t frame_cells, const std::string& method,
                         float noise_var) {
                 return rotated_demapper::make(
                     to_points(points), to_size(frame_cells, "frame_cells"), method, noise_var);
             }),
             "points"_a, "frame_cells"_a, "method"_a = "log-map", "noise_var"_a = 1.0)
        .def("noise_var", &rotated_demapper::noise_var)
        .def("set_noise_var", &rotated_demapper::set_noise_var, "noise_var"_a);
}

} // namespace gr::postofdm::bindings
