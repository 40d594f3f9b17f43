// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"

#include <gnuradio/postofdm/coded/ldpc_bicm.h>
#include <gnuradio/postofdm/mapping/broadcast.h>

#include <mutex>

namespace gr::postofdm::bindings {
namespace {

using kernel::bicm_receiver;
using kernel::bicm_scheme;
using kernel::cfloat;
using kernel::ldpc_decoder;
using namespace py::literals;

struct decoded_frame {
    /// Leaves `llr` empty unless `is_soft`.
    decoded_frame(const kernel::ldpc_code& code, bool is_soft)
        : bits(code.data_bits()), llr(is_soft ? code.length() : 0)
    {
    }

    array<uint8_t> bits;
    array<float> llr;
    kernel::ldpc_outcome outcome;
};

/// A code with its decoder, which Python threads may share.
struct shared_ldpc {
    shared_ldpc(const std::string& standard, int64_t length, const std::string& rate)
        : decoder(kernel::ldpc_code(standard, to_size(length, "length"), rate))
    {
    }

    array<uint8_t> encode(const array_like& values) const
    {
        const kernel::ldpc_code& code = decoder.code();
        const auto bits = whole_frame(to_bits(values, "bits"), "bits", code.data_bits());
        array<uint8_t> codeword(code.length());
        without_gil([&, out = codeword.mutable_data()] { code.encode(bits.data(), out); });
        return codeword;
    }

    decoded_frame decode(const array_like& values, int64_t iterations, bool is_soft)
    {
        const auto llr =
            whole_frame(to_array_1d<float>(values, "llr"), "LLRs", decoder.code().length());
        kernel::require_range("iterations", iterations, 1, ldpc_decoder::most_iterations);
        decoded_frame frame(decoder.code(), is_soft);
        without_gil([&, bits = frame.bits.mutable_data(), soft = frame.llr.mutable_data()] {
            const std::lock_guard lock(mutex);
            decoder.start(llr.data());
            frame.outcome = decoder.run(iterations);
            decoder.data(bits);
            if (is_soft) {
                decoder.posterior(soft);
            }
        });
        return frame;
    }

    ldpc_decoder decoder;
    std::mutex mutex;
};

/// An ldpc_bicm that Python threads may share.
struct shared_bicm {
    shared_bicm(const bicm_scheme& scheme, const bicm_receiver& receiver) : codec(scheme, receiver)
    {
    }

    array<cfloat> encode(const array_like& values)
    {
        const auto bits = whole_frame(to_bits(values, "bits"), "bits", codec.data_bits());
        array<cfloat> cells(codec.cells());
        without_gil([&, out = cells.mutable_data()] {
            const std::lock_guard lock(mutex);
            codec.encode(bits.data(), out);
        });
        return cells;
    }

    decoded_frame decode(const array_like& values, const array_like& noise_var,
                         const array_like& gain, bool is_soft)
    {
        const size_t count = codec.cells();
        const auto cells = whole_frame(to_array_1d<cfloat>(values, "cells"), "cells", count);
        const auto variances = to_noise_var(noise_var, count);
        const per_cell_argument<cfloat> gains(gain.is_none() ? py::cast(1) : py::object(gain),
                                              "gain", count);
        decoded_frame frame(codec.scheme().code, is_soft);
        without_gil([&, bits = frame.bits.mutable_data(), soft = frame.llr.mutable_data()] {
            const std::lock_guard lock(mutex);
            frame.outcome = codec.decode(cells.data(), variances.view(), gains.view(), bits);
            if (is_soft) {
                codec.posterior(soft);
            }
        });
        return frame;
    }

    kernel::ldpc_bicm codec;
    std::mutex mutex;
};

void bind_code(py::module_& module)
{
    py::class_<decoded_frame>(module, "decoded_frame", R"(What an LDPC decoder found.

bits: the data bits. llr: ln(P1/P0) of the whole codeword, from the channel and the code together.
success: whether the checks hold. iterations: how many it ran.)")
        .def_readonly("bits", &decoded_frame::bits)
        .def_readonly("llr", &decoded_frame::llr)
        .def_property_readonly("success",
                               [](const decoded_frame& self) { return self.outcome.success; })
        .def_property_readonly("iterations",
                               [](const decoded_frame& self) { return self.outcome.iterations; });

    py::class_<shared_ldpc>(module, "ldpc_code", R"(An LDPC code with a layered sum-product decoder.

standard: 'atsc3' or 'dvbt2'. length: 16200 or 64800. rate: one of rates(), such as '10/15'.
A codeword starts with its data bits, and is in the standard's order before bit interleaving.)")
        .def(py::init([](const std::string& standard, int64_t length, const py::object& rate) {
                 return std::make_unique<shared_ldpc>(standard, length, py::str(rate));
             }),
             "standard"_a, "length"_a, "rate"_a)
        .def_static("rates", &kernel::ldpc_code::rates, "standard"_a, "length"_a)
        .def_property_readonly("length",
                               [](const shared_ldpc& self) { return self.decoder.code().length(); })
        .def_property_readonly(
            "data_bits", [](const shared_ldpc& self) { return self.decoder.code().data_bits(); })
        .def_property_readonly(
            "edges", [](const shared_ldpc& self) { return self.decoder.code().edges(); },
            "The ones of the parity-check matrix.")
        .def("encode", &shared_ldpc::encode, "bits"_a, "Bits [data_bits] to uint8 [length].")
        .def(
            "decode",
            [](shared_ldpc& self, const array_like& llr, int64_t iterations) {
                return self.decode(llr, iterations, false).bits;
            },
            "llr"_a, "iterations"_a = ldpc_decoder::default_iterations,
            R"(LLRs ln(P1/P0) [length] to uint8 [data_bits]. Stops early once the checks hold.

LLRs must have their true scale. NaN counts as 0, and none as more than 15.)")
        .def(
            "decode_soft",
            [](shared_ldpc& self, const array_like& llr, int64_t iterations) {
                return self.decode(llr, iterations, true);
            },
            "llr"_a, "iterations"_a = ldpc_decoder::default_iterations,
            "As decode, but gives a decoded_frame.");
}

void bind_descriptions(py::module_& module)
{
    py::class_<bicm_scheme>(module, "bicm_scheme")
        .def_static("atsc3", &bicm_scheme::atsc3)
        .def_static("dvbt2", &bicm_scheme::dvbt2)
        .def("replace_points", [](bicm_scheme& self, const array_like& points) {
            self.replace_points(to_vector<cfloat>(points, "constellation"));
        });
    py::class_<bicm_receiver>(module, "bicm_receiver")
        .def(py::init([](const std::string& method, int64_t iterations, int64_t feedback) {
            return bicm_receiver{method, to_size(iterations, "iterations"),
                                 to_size(feedback, "feedback")};
        }));
    module.def("atsc3_points", [](size_t points, size_t rate) {
        return copy_of(kernel::atsc3_points(points, rate));
    });
    module.def("dvbt2_points", [](size_t points, bool rotated) {
        return copy_of(kernel::dvbt2_points(points, rotated));
    });
}

void bind_bicm(py::module_& module)
{
    py::class_<shared_bicm>(module, "ldpc_bicm", "What atsc3_bicm and dvbt2_bicm have in common.")
        .def(py::init<const bicm_scheme&, const bicm_receiver&>())
        .def_property_readonly("data_bits",
                               [](const shared_bicm& self) { return self.codec.data_bits(); })
        .def_property_readonly(
            "cells", [](const shared_bicm& self) { return self.codec.cells(); },
            "The number of cells in a frame.")
        .def_property_readonly(
            "points", [](const shared_bicm& self) { return copy_of(self.codec.scheme().points); })
        .def_property_readonly(
            "interleaver",
            [](const shared_bicm& self) { return copy_of(self.codec.scheme().sources); },
            "codeword[interleaver] is the bits of the labels, cell by cell.")
        .def_property_readonly(
            "distances",
            [](shared_bicm& self) {
                return without_gil([&] {
                    const std::lock_guard lock(self.mutex);
                    return self.codec.distances();
                });
            },
            "The distances that the demapper has computed so far.")
        .def("encode", &shared_bicm::encode, "bits"_a, "Bits [data_bits] to complex64 [cells].")
        .def(
            "decode",
            [](shared_bicm& self, const array_like& cells, const array_like& noise_var,
               const array_like& gain) { return self.decode(cells, noise_var, gain, false).bits; },
            "cells"_a, "noise_var"_a, "gain"_a = py::none(),
            R"(One frame of cells, gain x + noise, to uint8 [data_bits].

noise_var and gain are one number or [cells], as for a demapper.)")
        .def(
            "decode_soft",
            [](shared_bicm& self, const array_like& cells, const array_like& noise_var,
               const array_like& gain) { return self.decode(cells, noise_var, gain, true); },
            "cells"_a, "noise_var"_a, "gain"_a = py::none(),
            "As decode, but gives a decoded_frame, which tells whether it succeeded.");
}

} // namespace

PYBIND11_MODULE(broadcast, module)
{
    bind_code(module);
    bind_descriptions(module);
    bind_bicm(module);
}

} // namespace gr::postofdm::bindings
