// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/postofdm/bicm_encoder.h>
#include <gnuradio/postofdm/cell_frame_receiver.h>
#include <gnuradio/postofdm/ldpc_decoder.h>
#include <gnuradio/postofdm/ldpc_encoder.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(broadcast_blocks, module)
{
    using namespace py::literals;

    py::class_<ldpc_encoder, gr::block, gr::basic_block, ldpc_encoder::sptr>(
        module, "ldpc_encoder", R"(Frames of data bits in, one per byte; their codewords out.

standard, length, rate: as for kernel.ldpc_code. A stream that ends within a frame is filled up
with zeros. A tag moves to its frame's start.)")
        .def(py::init([](const std::string& standard, int64_t length, const std::string& rate) {
                 return ldpc_encoder::make({standard, to_size(length, "length"), rate});
             }),
             "standard"_a, "length"_a, "rate"_a);

    py::class_<ldpc_decoder, gr::block, gr::basic_block, ldpc_decoder::sptr>(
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

    py::class_<bicm_encoder, gr::block, gr::basic_block, bicm_encoder::sptr>(module, "bicm_encoder")
        .def(py::init(&bicm_encoder::make));

    py::class_<cell_frame_receiver, gr::block, gr::basic_block, cell_frame_receiver::sptr>(
        module, "cell_frame_receiver")
        .def(py::init(&cell_frame_receiver::make_decoder))
        .def(py::init([](const py::handle& points, int64_t frame_cells, const std::string& method,
                         float noise_var) {
            return cell_frame_receiver::make_rotated_demapper(
                to_vector<gr_complex>(points, "points"), to_size(frame_cells, "frame_cells"),
                method, noise_var);
        }))
        .def("noise_var", &cell_frame_receiver::noise_var)
        .def("set_noise_var", &cell_frame_receiver::set_noise_var, "noise_var"_a);
}

} // namespace gr::postofdm::bindings
