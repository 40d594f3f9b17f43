// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "block_class.h"
#include "points.h"

#include <gnuradio/postofdm/demapper.h>
#include <gnuradio/postofdm/mapper.h>
#include <gnuradio/postofdm/soft_mapper.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(mapping_blocks, module)
{
    block_class<mapper>(module, "mapper",
                        R"(Bits in, one per byte and most significant first; complex cells out.

points: complex [2**m] by label, or a digital.constellation. A stream that ends within a label is filled up with
zeros. A tag moves to its bit's cell.)")
        .def(py::init([](const points_like& points) { return mapper::make(to_points(points)); }),
             py::arg("points"))
        .def("bits_per_cell", &mapper::bits_per_cell);

    block_class<soft_mapper>(module, "soft_mapper",
                             R"(m LLRs ln(P1/P0) in, MSB first; their cell's mean out.

points: complex [2**m] by label, or a digital.constellation. An optional second output gives each cell's variance.
A stream that ends within a label is filled up with zeros. A tag moves to its LLR's cell.)")
        .def(py::init(
                 [](const points_like& points) { return soft_mapper::make(to_points(points)); }),
             py::arg("points"))
        .def("bits_per_cell", &soft_mapper::bits_per_cell);

    block_class<demapper, gr::sync_interpolator, gr::sync_block>(
        module, "demapper",
        R"(Complex cells in; m LLRs ln(P1/P0) out for each, MSB first.

points: complex [2**m] by label, or a digital.constellation. method, rate: as in kernel.demapper.
An optional second input gives each cell's complex noise variance in place of noise_var, and an
optional third its complex gain. A tag on the first input moves to its cell's first LLR.

An optional fourth input gives a vector of m prior LLRs for each cell; the output is then extrinsic.)")
        .def(py::init([](const points_like& points, const std::string& method, float noise_var,
                         std::optional<int64_t> rate) {
                 return demapper::make(to_points(points), method, noise_var, to_design_rate(rate));
             }),
             py::arg("points"), py::arg("method") = "log-map", py::arg("noise_var") = 1.0,
             py::arg("rate") = py::none())
        .def("distances", &demapper::distances)
        .def("bits_per_cell", &demapper::bits_per_cell)
        .def("noise_var", &demapper::noise_var)
        .def("set_noise_var", &demapper::set_noise_var, py::arg("noise_var"));
}

} // namespace gr::postofdm::bindings
