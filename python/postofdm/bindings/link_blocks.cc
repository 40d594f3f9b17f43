// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "block_class.h"
#include "field_repr.h"

#include <gnuradio/postofdm/burst_receiver.h>
#include <gnuradio/postofdm/burst_transmitter.h>

namespace gr::postofdm::bindings {

PYBIND11_MODULE(link_blocks, module)
{
    using namespace py::literals;
    py::module_::import("gnuradio.postofdm.bindings.link");

    module.attr("QUEUE_BYTES") = burst_transmitter::default_queue_bytes;

    block_class<burst_transmitter>(module, "burst_transmitter")
        .def(py::init([](const kernel::burst_format& format, kernel::payload_mode mode, int64_t gap,
                         std::optional<double> max_papr_db, int64_t queue_bytes) {
                 return burst_transmitter::make(format, mode, to_size(gap, "gap"), max_papr_db,
                                                to_size(queue_bytes, "queue_bytes"));
             }),
             "format"_a, "mode"_a, "gap"_a = 0, "max_papr_db"_a = py::none(),
             "queue_bytes"_a = burst_transmitter::default_queue_bytes)
        .def("set_format", &burst_transmitter::set_format, "format"_a, "mode"_a)
        .def("set_mode", &burst_transmitter::set_mode, "mode"_a)
        .def("set_max_papr_db", &burst_transmitter::set_max_papr_db, "max_papr_db"_a)
        .def(
            "send",
            [](burst_transmitter& self, const array_like& data, const std::string& constellation,
               const std::string& code_rate) {
                std::vector<uint8_t> payload = to_bytes(data, "data");
                return without_gil(
                    [&] { return self.send(std::move(payload), constellation, code_rate); });
            },
            "data"_a, "constellation"_a = "", "code_rate"_a = "",
            R"(Queues a payload, waiting while 64 are queued. False once the block has stopped.

`constellation` and `code_rate`, unless empty, replace the block's for this payload.)")
        .def("finish", &burst_transmitter::finish,
             "Ends the stream after the payloads given so far.")
        .def("rejected", &burst_transmitter::rejected,
             "The messages dropped so far, for any reason.")
        .def("overflows", &burst_transmitter::overflows,
             "Those of rejected() that found the queue full.");

    py::class_<packet>(module, "packet", "A packet, with the values of its PDU's dictionary.")
        .def_property_readonly("data", [](const packet& self) { return from_bytes(self.data); })
        .def_readonly("constellation", &packet::constellation)
        .def_readonly("code_rate", &packet::code_rate)
        .def_readonly("start_sample", &packet::start_sample)
        .def_readonly("snr_db", &packet::snr_db)
        .def_readonly("evm_db", &packet::evm_db)
        .def_readonly("level_db", &packet::level_db)
        .def_readonly("carrier_offset_hz", &packet::carrier_offset_hz)
        .def_readonly("clock_offset_ppm", &packet::clock_offset_ppm)
        .def_readonly("tones", &packet::tones)
        .def_readonly("tone_db", &packet::tone_db)
        .def_readonly("tone_hz", &packet::tone_hz)
        .def_readonly("pulses", &packet::pulses)
        .def_readonly("gain_step_db", &packet::gain_step_db)
        .def_readonly("noisy_carriers", &packet::noisy_carriers)
        .def_readonly("noisy_rows", &packet::noisy_rows)
        .def_readonly("crc_ok", &packet::crc_ok)
        .def("__repr__", &field_repr);

    block_class<burst_receiver>(module, "burst_receiver")
        .def(py::init(&burst_receiver::make), "format"_a, "sample_rate"_a,
             "worker_formats"_a = py::tuple())
        .def("set_format", &burst_receiver::set_format, "format"_a, "sample_rate"_a,
             "worker_formats"_a = py::tuple())
        .def("statistics", &burst_receiver::statistics)
        .def(
            "collect_packets", &burst_receiver::collect_packets, "failed"_a = false,
            R"(Keeps packets for receive(), holding up the stream while 256 wait. Call before start.

With `failed`, those whose CRC failed are kept too.)")
        .def("receive", &burst_receiver::receive, "timeout"_a,
             py::call_guard<py::gil_scoped_release>(),
             "The next packet, or None after `timeout` seconds or once ended().")
        .def("ended", &burst_receiver::ended, py::call_guard<py::gil_scoped_release>(),
             "Whether the block has stopped for good, not for lock(), and all was received.");
}

} // namespace gr::postofdm::bindings
