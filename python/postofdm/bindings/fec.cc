// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "growing_kernel.h"

#include <gnuradio/postofdm/fec/scrambler.h>
#include <gnuradio/postofdm/fec/viterbi_decoder.h>
#include <gnuradio/postofdm/fec/zigzag_interleaver.h>

namespace gr::postofdm::bindings {
namespace {

using kernel::require;
using kernel::require_range;

class convolutional_code
{
public:
    explicit convolutional_code(const std::string& rate) : d_rate(kernel::parse_code_rate(rate)) {}

    size_t coded_bits(int64_t length) const
    {
        require_range("data_bits", length, 1, kernel::viterbi_decoder::longest);
        return kernel::convolutional_coded_bits(length, d_rate);
    }

    array<uint8_t> encode(const array_like& values) const
    {
        const array<uint8_t> bits = to_bits(values, "bits");
        const size_t length =
            require_range("the number of bits", bits.size(), 1, kernel::viterbi_decoder::longest);
        const array<uint8_t> bytes = py::module_::import("numpy").attr("packbits")(bits);
        array<uint8_t> coded(coded_bits(length));
        without_gil([&, out = coded.mutable_data()] {
            kernel::convolutional_encode(bytes.data(), length, d_rate, out);
        });
        return coded;
    }

    array<uint8_t> decode(const array_like& values)
    {
        const array<float> llr = to_array_1d<float>(values, "llr");
        const size_t length = length_of_codeword(llr.size());
        array<uint8_t> bytes(kernel::divide_up(length, 8));
        d_decoder.use(length, [&, out = bytes.mutable_data()](kernel::viterbi_decoder& decoder) {
            decoder.decode(llr.data(), length, d_rate, out);
        });
        return py::module_::import("numpy").attr("unpackbits")(bytes, py::arg("count") = length);
    }

private:
    size_t length_of_codeword(size_t count) const
    {
        const size_t period = kernel::k7::puncturing(d_rate).size() / 2;
        const size_t steps = std::max(count * period / (period + 1), kernel::k7::tail_bits + 1);
        const size_t length = steps - kernel::k7::tail_bits;
        require(coded_bits(length) == count, "the number of LLRs", count,
                "that of a codeword, such as " + std::to_string(coded_bits(length)));
        return length;
    }

    kernel::code_rate d_rate;
    growing_kernel<kernel::viterbi_decoder> d_decoder;
};

array<uint8_t> interleave(const kernel::zigzag_interleaver& interleaver, const array_like& values)
{
    const array<uint8_t> coded = to_bits(values, "bits");
    require(static_cast<size_t>(coded.size()) == interleaver.bits(), "the number of bits",
            coded.size(), std::to_string(interleaver.bits()));
    array<uint8_t> by_cell(interleaver.bits());
    without_gil([&, out = by_cell.mutable_data()]() mutable {
        std::vector<uint8_t> labels(interleaver.cells());
        interleaver.interleave(coded.data(), labels.data());
        for (const uint8_t label : labels) {
            for (unsigned place = interleaver.bits_per_cell(); place-- > 0;) {
                *out++ = (label >> place) & 1;
            }
        }
    });
    return by_cell;
}

array<float> deinterleave(const kernel::zigzag_interleaver& interleaver, const array_like& values)
{
    const array<float> by_cell = to_array<float>(values, "llr");
    const bool is_flat = by_cell.ndim() == 1;
    const bool is_by_cell = by_cell.ndim() == 2 && by_cell.shape(1) == interleaver.bits_per_cell();
    require_shape(
        static_cast<size_t>(by_cell.size()) == interleaver.bits() && (is_flat || is_by_cell),
        by_cell, "llr",
        "(" + std::to_string(interleaver.bits()) + ",) or (" + std::to_string(interleaver.cells()) +
            ", " + std::to_string(interleaver.bits_per_cell()) + ")");
    array<float> coded(interleaver.bits());
    without_gil([&, out = coded.mutable_data()] { interleaver.deinterleave(by_cell.data(), out); });
    return coded;
}

/// A scrambler for frames of any length.
class frame_scrambler
{
public:
    explicit frame_scrambler(int64_t seed)
        : d_seed(require_range("seed", seed, 1, kernel::scrambler::largest_seed))
    {
    }

    array<uint8_t> scramble(const array_like& values) const
    {
        array<uint8_t> bits = to_bits(values, "bits").attr("copy")();
        without_gil([this, data = bits.mutable_data(), count = bits.size()] {
            kernel::scrambler(count, d_seed).scramble(data, count);
        });
        return bits;
    }

    array<float> descramble(const array_like& values) const
    {
        array<float> llr = to_array<float>(values, "llr").attr("copy")();
        without_gil([this, data = llr.mutable_data(), count = llr.size()] {
            kernel::scrambler(count, d_seed).descramble(data, count);
        });
        return llr;
    }

private:
    uint32_t d_seed;
};

} // namespace

PYBIND11_MODULE(fec, module)
{
    py::class_<convolutional_code>(module, "convolutional_code",
                                   R"(The K=7 code (133, 171 octal), ended by six zero bits.

rate: '1/2', or '2/3' or '3/4' with the puncturing of IEEE 802.11.)")
        .def(py::init<const std::string&>(), py::arg("rate") = "1/2")
        .def("coded_bits", &convolutional_code::coded_bits, py::arg("data_bits"),
             "The length of the codeword for `data_bits`: ceil((data_bits + 6) / rate).")
        .def("encode", &convolutional_code::encode, py::arg("bits"),
             "One frame of bits, each 0 or 1, to uint8 [coded_bits(len(bits))].")
        .def("decode", &convolutional_code::decode, py::arg("llr"),
             R"(The most likely bits, as uint8, for one codeword's LLRs ln(P1/P0).

The LLRs may have any common scale, and NaN counts as 0.)");

    using kernel::zigzag_interleaver;
    py::class_<zigzag_interleaver>(module, "zigzag_interleaver",
                                   R"(A bit interleaver for N cells of m bits, with m from 1 to 8.

The cells fill rows of 101, with the empty places at the start of row 0. Sweep s = 0..100 visits
the rows r, rising if s is even and falling if it is odd, and takes column (42 s + 40 r) mod 101
unless that is empty. Coded bit pN + k becomes bit (k + p) mod m of the kth cell taken.)")
        .def(py::init([](int64_t cells, int64_t bits_per_cell) {
                 return zigzag_interleaver(
                     require_range("cells", cells, 1, zigzag_interleaver::most_cells),
                     require_range("bits_per_cell", bits_per_cell, 1,
                                   zigzag_interleaver::most_bits_per_cell));
             }),
             py::arg("cells"), py::arg("bits_per_cell"))
        .def("interleave", &interleave, py::arg("bits"),
             "Coded bits [N * m] to uint8 [N * m], cell by cell and most significant bit first.")
        .def("deinterleave", &deinterleave, py::arg("llr"),
             "LLRs [N, m] or [N * m], cell by cell, to float32 [N * m] in the coded order.");

    py::class_<frame_scrambler>(module, "scrambler",
                                R"(An additive scrambler that starts anew with each call.

Its sequence begins with the 23 bits of `seed`, most significant first, and continues as
s[n] = s[n-18] XOR s[n-23].)")
        .def(py::init<int64_t>(), py::arg("seed") = kernel::scrambler::default_seed)
        .def("scramble", &frame_scrambler::scramble, py::arg("bits"),
             "Bits [n] XOR the sequence, as uint8. Doing it twice restores them.")
        .def("descramble", &frame_scrambler::descramble, py::arg("llr"),
             "LLRs of any shape, negated where the sequence, laid out row by row, is 1.");
}

} // namespace gr::postofdm::bindings
