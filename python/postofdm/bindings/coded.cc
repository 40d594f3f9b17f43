// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "growing_kernel.h"

#include <gnuradio/postofdm/coded/convolutional_bicm.h>
#include <gnuradio/postofdm/mapping/qam.h>

namespace gr::postofdm::bindings {
namespace {

using kernel::cfloat;
using kernel::convolutional_bicm;

/// One mode of a convolutional_bicm, for packets of any length.
class bicm_mode
{
public:
    bicm_mode(const std::string& constellation, const std::string& rate)
        : d_bits_per_cell(kernel::parse_qam(constellation)), d_rate(kernel::parse_code_rate(rate))
    {
    }

    unsigned bits_per_cell() const { return d_bits_per_cell; }

    size_t cells(int64_t length) const
    {
        kernel::require_range("payload_bytes", length, 1, convolutional_bicm::longest);
        return convolutional_bicm::cells(length, d_bits_per_cell, d_rate);
    }

    array<cfloat> encode(const array_like& data)
    {
        const std::vector<uint8_t> bytes = to_bytes(data, "data");
        const size_t length = bytes.size();
        array<cfloat> result(cells(length));
        d_kernel.use(length, [&, out = result.mutable_data()](convolutional_bicm& bicm) {
            bicm.encode(bytes.data(), length, d_bits_per_cell, d_rate, out);
        });
        return result;
    }

    py::bytes decode(const array_like& values, const array_like& noise_var, int64_t length)
    {
        const size_t count = cells(length);
        const array<cfloat> received = to_array_1d<cfloat>(values, "cells");
        kernel::require(static_cast<size_t>(received.size()) == count, "the number of cells",
                        received.size(),
                        std::to_string(count) + " for " + std::to_string(length) + " bytes");
        const auto variances = to_noise_var(noise_var, count);
        const kernel::per_cell<float> given = variances.view();
        const std::vector<float> repeated(given.values == nullptr ? count : 0, given.common);
        std::vector<uint8_t> bytes(length);
        d_kernel.use(length, [&](convolutional_bicm& bicm) {
            bicm.decode(received.data(), repeated.empty() ? given.values : repeated.data(), length,
                        d_bits_per_cell, d_rate, bytes.data());
        });
        return from_bytes(bytes);
    }

private:
    unsigned d_bits_per_cell;
    kernel::code_rate d_rate;
    growing_kernel<convolutional_bicm> d_kernel;
};

} // namespace

PYBIND11_MODULE(coded, module)
{
    py::class_<bicm_mode>(module, "convolutional_bicm",
                          R"(The burst link's coded modulation: bytes to cells and back.

Bytes, most significant bit first, pass through convolutional_code, zigzag_interleaver, scrambler
and a mapper. Odd BPSK cells are then multiplied by i.

constellation: 'bpsk', 'qpsk', '16qam', '64qam' or '256qam'. rate: '1/2', '2/3' or '3/4'.)")
        .def(py::init<const std::string&, const std::string&>(), py::arg("constellation") = "qpsk",
             py::arg("rate") = "1/2")
        .def_property_readonly("bits_per_cell", &bicm_mode::bits_per_cell)
        .def("cells", &bicm_mode::cells, py::arg("payload_bytes"),
             "The number of cells that carry `payload_bytes`.")
        .def("encode", &bicm_mode::encode, py::arg("data"),
             "Bytes, or an array of them, to complex64 [cells(len(data))] of unit mean power.")
        .def("decode", &bicm_mode::decode, py::arg("cells"), py::arg("noise_var"),
             py::arg("payload_bytes"), R"(The most likely payload, from max-log LLRs.

cells: complex [cells(payload_bytes)], equalised and unbiased.
noise_var: the variance of their complex noise, as one number or one for each cell.

A cell that is not finite, or whose variance is infinite, negative or NaN, is an erasure.)");
}

} // namespace gr::postofdm::bindings
