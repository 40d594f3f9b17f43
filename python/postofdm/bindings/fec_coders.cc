// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/postofdm/fec/ldpc_frame_code.h>
#include <gnuradio/postofdm/fec_coders.h>
#include <gnuradio/postofdm/link/payload_scheme.h>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;
using shared_code = std::shared_ptr<block_code>;

size_t frame_length(int64_t frame_bits)
{
    return require_range("frame_bits", frame_bits, 1, 1 << 22);
}

shared_code link_code(const std::string& name, int64_t frame_bits)
{
    shared_code code = shared_scheme(payload_mode("qpsk", name).code_id()).new_code();
    require(code != nullptr, "code", "'" + name + "'", "one that has a binary code");
    code->set_data_bits(frame_length(frame_bits));
    return code;
}

shared_code recursive_code(const std::string& generators, int64_t frame_bits)
{
    return std::make_shared<rsc_code>(rsc_trellis(generators), frame_length(frame_bits), true);
}

shared_code standard_code(const std::string& standard, int64_t length, const std::string& rate)
{
    return std::make_shared<ldpc_frame_code>(ldpc_code(standard, to_size(length, "length"), rate));
}

} // namespace

PYBIND11_MODULE(fec_coders, module)
{
    py::module_::import("gnuradio.fec");
    py::class_<block_code, shared_code>(module, "block_code", "A code for one encoder or decoder.")
        .def_property_readonly("data_bits", &block_code::data_bits);
    module.def("link_code", &link_code, "name"_a, "frame_bits"_a);
    module.def("recursive_code", &recursive_code, "generators"_a, "frame_bits"_a);
    module.def("standard_code", &standard_code, "standard"_a, "length"_a, "rate"_a);
    module.def(
        "encoder",
        [](shared_code code) -> fec::generic_encoder::sptr {
            return std::make_shared<fec_encoder>(std::move(code));
        },
        py::arg("code").none(false));
    module.def(
        "decoder",
        [](shared_code code, bool is_llr) -> fec::generic_decoder::sptr {
            return std::make_shared<fec_decoder>(std::move(code), is_llr);
        },
        py::arg("code").none(false), "is_llr"_a);
}

} // namespace gr::postofdm::bindings
