// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/postofdm/burst_padder.h>
#include <gnuradio/postofdm/channel/resampler.h>
#include <gnuradio/postofdm/radio_monitor.h>
#include <gnuradio/postofdm/resampler.h>

PYBIND11_MODULE(radio_blocks, module)
{
    using namespace gr::postofdm;
    using namespace py::literals;
    py::module_::import("gnuradio.gr");

    module.attr("WIDEST_BAND") = kernel::resampler::widest_band;
    py::class_<resampler, gr::block, gr::basic_block, resampler::sptr>(module, "resampler")
        .def(py::init(&resampler::make), "input_rate"_a, "output_rate"_a, "bandwidth"_a);

    py::class_<burst_padder, gr::block, gr::basic_block, burst_padder::sptr>(
        module, "burst_padder",
        R"(Turns bursts into a continuous stream, by giving zeros whenever no burst is waiting.

A burst starts at a tag `length_tag` that counts its samples, and is never split. `lead` zeros open
the stream, and `tail` zeros follow the input's end, to push the last burst through the sink.)")
        .def(py::init([](int64_t lead, int64_t tail, const std::string& length_tag) {
                 return burst_padder::make(bindings::to_size(lead, "lead"),
                                           bindings::to_size(tail, "tail"), length_tag);
             }),
             "lead"_a = 0, "tail"_a = 0, "length_tag"_a = "burst_len")
        .def("samples", &burst_padder::samples, "The samples given so far, zeros included.")
        .def("ended", &burst_padder::ended,
             "Whether the input has ended and the whole tail has been given.");

    py::class_<radio_monitor, gr::sync_block, gr::block, gr::basic_block, radio_monitor::sptr>(
        module, "radio_monitor")
        .def(py::init(&radio_monitor::make))
        .def("samples", &radio_monitor::samples)
        .def("clipped", &radio_monitor::clipped)
        .def("gaps", &radio_monitor::gaps);
}
