// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/postofdm/waveform/peak_reducer.h>

PYBIND11_MODULE(peak_reducer, module)
{
    using namespace gr::postofdm::bindings;
    using namespace gr::postofdm::kernel;
    using namespace py::literals;

    module.attr("LOWEST_PAPR_DB") = peak_reducer::lowest_papr_db;
    module.attr("HIGHEST_PAPR_DB") = peak_reducer::highest_papr_db;

    py::class_<peak_reducer>(
        module, "peak_reducer",
        R"(Holds a signal's peak power, oversampled four times, to `max_papr_db` over its mean.

It subtracts pulses whose spectrum lies within `carriers` (none listed: all bins).
At each peak t over the limit A: x(u) = x(u) - x(t) (1 - A / |x(t)|) p(u - t), with p(0) = 1.)")
        .def(py::init([](double max_papr_db, int64_t fft_size, const std::vector<int>& carriers) {
                 return peak_reducer(max_papr_db, to_size(fft_size, "fft_size"), carriers);
             }),
             "max_papr_db"_a, "fft_size"_a, "carriers"_a = std::vector<int>())
        .def("set_max_papr_db", &peak_reducer::set_max_papr_db, "max_papr_db"_a)
        .def(
            "reduce",
            [](peak_reducer& self, const array_like& samples) {
                const auto given = to_array_1d<cfloat>(samples, "samples");
                array<cfloat> reduced(given.size(), given.data());
                without_gil([&, out = reduced.mutable_data()] { self.reduce(out, given.size()); });
                return reduced;
            },
            "samples"_a, "A whole signal, from silence to silence, with its peaks reduced.");
}
