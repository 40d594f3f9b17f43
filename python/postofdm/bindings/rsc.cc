// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"

#include <gnuradio/postofdm/fec/rsc_code.h>

#include <mutex>

namespace gr::postofdm::bindings {
namespace {

using kernel::require;

/// An rsc_code for frames of any length, which Python threads may share.
class any_length_code
{
public:
    any_length_code(const std::string& generators, const std::string& method)
        : d_trellis(generators), d_exact(kernel::is_log_map(method))
    {
    }

    const kernel::rsc_trellis& trellis() const { return d_trellis; }

    size_t coded_bits(int64_t length) const
    {
        kernel::require_range("the number of bits", length, 1, kernel::rsc_code::longest);
        return (length + d_trellis.memory()) * d_trellis.outputs();
    }

    array<uint8_t> encode(const array_like& values)
    {
        const array<uint8_t> bits = to_bits(values, "bits");
        array<uint8_t> coded(coded_bits(bits.size()));
        use(bits.size(), [&, out = coded.mutable_data()](const kernel::rsc_code& code) {
            code.encode(bits.data(), out);
        });
        return coded;
    }

    /// The data bits, and the LLRs of the coded bits.
    std::pair<array<uint8_t>, array<float>> decode(const array_like& values, bool extrinsic)
    {
        const array<float> llr = to_array_1d<float>(values, "llr");
        const size_t count = llr.size();
        const size_t steps = std::max<size_t>(count / d_trellis.outputs(), d_trellis.memory() + 1);
        const size_t length = steps - d_trellis.memory();
        require(coded_bits(length) == count, "the number of LLRs", count,
                "that of a codeword, such as " + std::to_string(coded_bits(length)));
        array<uint8_t> bits(length);
        array<float> result(count);
        use(length, [&, data = bits.mutable_data(), out = result.mutable_data()](auto& code) {
            code.decode(llr.data(), out, data);
            if (extrinsic) {
                code.make_extrinsic(llr.data(), out);
            }
        });
        return {bits, result};
    }

private:
    template <typename Work>
    void use(size_t length, Work work)
    {
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            if (!d_code || d_code->data_bits() != length) {
                d_code = std::make_unique<kernel::rsc_code>(d_trellis, length, d_exact);
            }
            work(*d_code);
        });
    }

    kernel::rsc_trellis d_trellis;
    bool d_exact;
    std::unique_ptr<kernel::rsc_code> d_code;
    std::mutex d_mutex;
};

} // namespace

PYBIND11_MODULE(rsc, module)
{
    using namespace py::literals;
    py::class_<any_length_code>(module, "rsc_code",
                                R"(A recursive systematic convolutional code, with its BCJR decoder.

generators: in octal, the highest bit on the newest value: a 1, then one to three parity outputs over
    the same feedback polynomial, as in '1,5/7' or '1,15/13,17/13'.
method: 'log-map' or 'max-log'.

`memory` more steps end the trellis in state 0. The codeword holds the `outputs` bits of each step,
the systematic one first. LLRs are ln(P1/P0); NaN counts as 0, and none as more than 1e6.)")
        .def(py::init<const std::string&, const std::string&>(), "generators"_a = "1,5/7",
             "method"_a = "log-map")
        .def_property_readonly("memory",
                               [](const any_length_code& self) { return self.trellis().memory(); })
        .def_property_readonly("outputs",
                               [](const any_length_code& self) { return self.trellis().outputs(); })
        .def("coded_bits", &any_length_code::coded_bits, "data_bits"_a,
             "The length of the codeword for `data_bits`: (data_bits + memory) * outputs.")
        .def("encode", &any_length_code::encode, "bits"_a, "One frame of bits to its codeword.")
        .def(
            "decode",
            [](any_length_code& self, const array_like& llr) {
                return self.decode(llr, false).first;
            },
            "llr"_a, "The most likely value of each data bit, as uint8, from a codeword's LLRs.")
        .def(
            "posterior",
            [](any_length_code& self, const array_like& llr) {
                return self.decode(llr, false).second;
            },
            "llr"_a, "The a-posteriori LLR of each coded bit.")
        .def(
            "extrinsic",
            [](any_length_code& self, const array_like& llr) {
                return self.decode(llr, true).second;
            },
            "llr"_a, "What the other coded bits say about each: its posterior less its own LLR.");
}

} // namespace gr::postofdm::bindings
