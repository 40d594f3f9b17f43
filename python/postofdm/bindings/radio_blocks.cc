// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "block_class.h"

#include <gnuradio/postofdm/burst_padder.h>
#include <gnuradio/postofdm/channel/resampler.h>
#include <gnuradio/postofdm/radio_monitor.h>
#include <gnuradio/postofdm/resampler.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(radio_blocks, module)
{
    using namespace py::literals;

    module.attr("WIDEST_BAND") = kernel::resampler::widest_band;
    block_class<resampler>(module, "resampler")
        .def(py::init(&resampler::make), "input_rate"_a, "output_rate"_a, "bandwidth"_a);

    block_class<burst_padder>(
        module, "burst_padder",
        R"(Turns bursts into a continuous stream, by giving zeros whenever no burst is waiting.

A burst starts at a tag `length_tag` that counts its samples, and is never split. `lead` zeros open
the stream, and `tail` zeros follow the input's end, to push the last burst through the sink. Given
the `sample_rate` at which the sink plays, it lengthens a tail that is too short for its queue.)")
        .def(py::init(
                 [](int64_t lead, int64_t tail, const std::string& length_tag, double sample_rate) {
                     return burst_padder::make(to_size(lead, "lead"), to_size(tail, "tail"),
                                               length_tag, sample_rate);
                 }),
             "lead"_a = 0, "tail"_a = burst_padder::default_tail, "length_tag"_a = "burst_len",
             "sample_rate"_a = 0.0)
        .def("samples", &burst_padder::samples, "The samples given so far, zeros included.")
        .def("ended", &burst_padder::ended,
             "Whether the input has ended and the whole tail has been given.");

    sync_block_class<radio_monitor>(module, "radio_monitor")
        .def(py::init(&radio_monitor::make))
        .def("samples", &radio_monitor::samples)
        .def("clipped", &radio_monitor::clipped)
        .def("gaps", &radio_monitor::gaps)
        .def("expect_tags_until", &radio_monitor::expect_tags_until, "sample"_a);
}

} // namespace gr::postofdm::bindings
