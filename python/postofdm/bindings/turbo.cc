// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"

#include <gnuradio/postofdm/fec/rsc_code.h>
#include <gnuradio/postofdm/fec/turbo_code.h>

#include <mutex>

namespace gr::postofdm::bindings {
namespace {

using kernel::turbo_layout;

/// A turbo code that Python threads may share.
class shared_code
{
public:
    explicit shared_code(turbo_layout layout) : d_code(std::move(layout)) {}

    const kernel::turbo_code& code() const { return d_code; }

    array<uint8_t> encode(const array_like& values)
    {
        const auto bits = whole_frame(to_bits(values, "bits"), "bits", d_code.data_bits());
        array<uint8_t> coded(d_code.coded_bits());
        use([&, out = coded.mutable_data()] { d_code.encode(bits.data(), out); });
        return coded;
    }

    array<float> to_mother(const array_like& values) const
    {
        const array<float> llr = read_llr(values, d_code.coded_bits());
        array<float> mother(d_code.layout().mother_bits());
        std::fill_n(mother.mutable_data(), mother.size(), 0);
        d_code.combine(llr.data(), mother.mutable_data());
        return mother;
    }

    template <bool IsMother>
    array<uint8_t> decode(const array_like& values, int64_t iterations, const std::string& method,
                          bool early_stop)
    {
        const kernel::turbo_decoding settings{to_size(iterations, "iterations"),
                                              kernel::is_log_map(method), early_stop};
        const array<float> llr =
            read_llr(values, IsMother ? d_code.layout().mother_bits() : d_code.coded_bits());
        array<uint8_t> bits(d_code.data_bits());
        use([&, out = bits.mutable_data()] {
            d_code.set_settings(settings);
            if constexpr (IsMother) {
                d_code.decode_mother(llr.data(), out);
            } else {
                d_code.decode_data(llr.data(), out);
            }
        });
        return bits;
    }

private:
    static array<float> read_llr(const array_like& values, size_t count)
    {
        return whole_frame(to_array_1d<float>(values, "llr"), "LLRs", count);
    }

    template <typename Work>
    void use(Work work)
    {
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            work();
        });
    }

    kernel::turbo_code d_code;
    std::mutex d_mutex;
};

struct shared_lte_code : shared_code {
    using shared_code::shared_code;
};

std::vector<uint8_t> to_mask(const array_like& mask, const std::string& name)
{
    if (!py::isinstance<py::str>(mask)) {
        const array<uint8_t> bits = to_bits(mask, name);
        return {bits.data(), bits.data() + bits.size()};
    }
    const auto text = py::cast<std::string>(mask);
    kernel::require(text.find_first_not_of("01") == std::string::npos, name, text, "of 0 and 1");
    std::vector<uint8_t> bits;
    bits.reserve(text.size());
    for (const char digit : text) {
        bits.push_back(digit - '0');
    }
    return bits;
}

std::vector<int64_t> to_places(const array_like& permutation)
{
    std::vector<int64_t> places;
    for (const double place : to_vector<double>(permutation, "permutation")) {
        kernel::require(place == std::floor(place) && std::abs(place) < 1e9,
                        "an entry of permutation", place, "a place in it");
        places.push_back(static_cast<int64_t>(place));
    }
    return places;
}

} // namespace

PYBIND11_MODULE(turbo, module)
{
    using namespace py::literals;
    py::class_<shared_code>(
        module, "turbo_code",
        R"(A tail-biting turbo code of two 8-state encoders. Each turns its input u into

w[n] = u[n] ^ w[n-2] ^ w[n-3], and the parity w[n] ^ w[n-1] ^ w[n-3].

The second one's input i is data bit permutation[i]. The length must be no multiple of 7. The masks,
as bits or as text such as "0111", repeat over the frame, and a 1 sends its bit. The codeword is the
data that are sent, then the first parity, then the second.)")
        .def(py::init([](const array_like& permutation, const array_like& data_mask,
                         const array_like& parity_mask) {
                 return std::make_unique<shared_code>(turbo_layout::tail_biting(
                     to_places(permutation), to_mask(data_mask, "data_mask"),
                     to_mask(parity_mask, "parity_mask")));
             }),
             "permutation"_a, "data_mask"_a, "parity_mask"_a)
        .def_property_readonly("data_bits",
                               [](const shared_code& self) { return self.code().data_bits(); })
        .def_property_readonly("coded_bits",
                               [](const shared_code& self) { return self.code().coded_bits(); })
        .def_property_readonly(
            "permutation",
            [](const shared_code& self) { return self.code().layout().permutation(); })
        .def_property_readonly(
            "iterations_run", [](const shared_code& self) { return self.code().iterations_run(); },
            "Those of the last frame.")
        .def("encode", &shared_code::encode, "bits"_a, "One frame of bits to its codeword.")
        .def("decode", &shared_code::decode<false>, "llr"_a, "iterations"_a = 8,
             "method"_a = "max-log", "early_stop"_a = true,
             R"(The data bits, from a codeword's LLRs ln(P1/P0). `method` is "max-log" or "log-map".

With `early_stop`, it ends once an iteration changes no bit and leaves no LLR below 2.)")
        .def(
            "to_mother", &shared_code::to_mother, "llr"_a,
            "The LLRs at their places in the unpunctured code. Add those of several transmissions.")
        .def("decode_mother", &shared_code::decode<true>, "llr"_a, "iterations"_a = 8,
             "method"_a = "max-log", "early_stop"_a = true, "As decode, from to_mother's LLRs.");

    py::class_<shared_lte_code, shared_code>(
        module, "lte_turbo_code",
        R"(The turbo code of 3GPP TS 36.212: one code block, with no CRC, filler bits or scrambling.

`data_bits` is one of sizes(). The rate matcher gives `length` bits of the redundancy version `rv`.)")
        .def(py::init([](int64_t data_bits, int64_t length, int64_t rv) {
                 return std::make_unique<shared_lte_code>(
                     turbo_layout::lte(to_size(data_bits, "data_bits"), to_size(length, "length"),
                                       to_size(rv, "rv")));
             }),
             "data_bits"_a, "length"_a, "rv"_a = 0)
        .def_static("sizes", &turbo_layout::lte_sizes, "The 188 lengths, from 40 to 6144.");
}

} // namespace gr::postofdm::bindings
