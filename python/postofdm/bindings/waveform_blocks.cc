// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "block_class.h"

#include <gnuradio/postofdm/peak_reducer.h>
#include <gnuradio/postofdm/waveform_modulator.h>
#include <gnuradio/postofdm/waveform_receiver.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(waveform_blocks, module)
{
    using namespace py::literals;

    block_class<waveform_modulator>(module, "waveform_modulator",
                                    "Any modulator kernel as a block: cells in, samples out.")
        .def(py::init(&waveform_modulator::make), "name"_a, "modulator"_a,
             "carriers"_a = std::vector<int>{})
        .def(py::init(&waveform_modulator::make_framed), "name"_a, "modulator"_a,
             "carriers"_a = std::vector<int>{});

    block_class<waveform_receiver>(
        module, "waveform_receiver",
        "Any receiver kernel as a block: samples in, equalised cells out.")
        .def(py::init(&waveform_receiver::make), "name"_a, "receiver"_a,
             "carriers"_a = std::vector<int>{})
        .def(py::init(&waveform_receiver::make_framed), "name"_a, "receiver"_a,
             "carriers"_a = std::vector<int>{})
        .def("response_size", &waveform_receiver::response_size,
             "The values that a response must have.")
        .def(
            "set_response",
            [](waveform_receiver& self, const std::optional<array_like>& response) {
                if (!response) {
                    self.set_response({});
                    return;
                }
                const auto values = to_array<gr_complex>(*response, "response");
                self.set_response({values.data(), values.data() + values.size()});
            },
            "response"_a, "Sets the channel, in FFT order. None or an empty list is flat.")
        .def("set_noise_var", &waveform_receiver::set_noise_var, "noise_var"_a,
             "Sets the noise per complex sample, for MMSE. Zero gives zero forcing.");

    block_class<peak_reducer>(module, "peak_reducer")
        .def(py::init([](double max_papr_db, int64_t fft_size, const std::vector<int>& carriers) {
                 return peak_reducer::make(max_papr_db, to_size(fft_size, "fft_size"), carriers);
             }),
             "max_papr_db"_a, "fft_size"_a, "carriers"_a = std::vector<int>{})
        .def("set_max_papr_db", &peak_reducer::set_max_papr_db, "max_papr_db"_a);
}

} // namespace gr::postofdm::bindings
