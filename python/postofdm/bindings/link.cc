// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "field_repr.h"
#include "rows.h"

#include <gnuradio/postofdm/link/burst_receiver.h>
#include <gnuradio/postofdm/link/burst_transmitter.h>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

/// A received_burst that owns its data.
struct burst_result {
    explicit burst_result(const received_burst& burst)
        : mode(burst.mode), crc_ok(burst.crc_ok), data(burst.payload, burst.payload + burst.bytes),
          cells(burst.cells, burst.cells + burst.cell_count),
          variances(burst.variances, burst.variances + burst.cell_count), quality(burst.quality)
    {
    }

    payload_mode mode;
    bool crc_ok;
    std::vector<uint8_t> data;
    std::vector<cfloat> cells;
    std::vector<float> variances;
    burst_quality quality;
};

/// A transmitter that remembers how many cells its last payload had.
struct numpy_transmitter : burst_transmitter {
    using burst_transmitter::burst_transmitter;
    size_t cell_count = 0;
};

template <typename Run>
std::vector<burst_result> collect(const Run& run)
{
    std::vector<burst_result> results;
    without_gil([&] { run([&](const received_burst& burst) { results.emplace_back(burst); }); });
    return results;
}

size_t rows_of(const burst_format& format, int64_t bytes, payload_mode mode)
{
    return format.rows(to_size(bytes, "payload_bytes"), mode);
}

void bind_format(py::module_& module)
{
    module.attr("BURST_RMS") = burst_rms;
    module.attr("LARGEST_PAYLOAD_BYTES") = largest_payload_bytes;

    py::class_<scheme_row>(module, "payload_scheme", "A row of the table of the link's codes.")
        .def_readonly("id", &scheme_row::id, "The header's code byte.")
        .def_readonly("name", &scheme_row::name, "The value of code_rate.")
        .def_readonly("rate", &scheme_row::rate, "The nominal data bits for each coded bit.")
        .def_readonly("gap_db", &scheme_row::gap_db, "Roughly how far from capacity it works.")
        .def_readonly("is_iterative", &scheme_row::is_iterative,
                      "Whether decoding takes so long that threads pay.")
        .def("__repr__", &field_repr);

    py::class_<payload_mode>(module, "payload_mode", "A payload's constellation and code.")
        .def(py::init([](const std::string& constellation, const std::string& code_rate,
                         int64_t own_points) {
                 return payload_mode(constellation, code_rate, to_size(own_points, "own_points"));
             }),
             "constellation"_a = "qpsk", "code_rate"_a = "1/2", "own_points"_a = 0)
        .def_property_readonly("points", &payload_mode::points, "By label; none for 'own'.")
        .def_static("constellation_names", &payload_mode::constellation_names)
        .def_static("code_rate_names", &payload_mode::code_rate_names)
        .def_property_readonly("constellation", &payload_mode::constellation_name)
        .def_property_readonly("code_rate", &payload_mode::code_rate_name)
        .def_property_readonly("bits_per_cell", &payload_mode::bits_per_cell)
        .def_property_readonly("scheme", &payload_mode::scheme, py::return_value_policy::reference)
        .def(
            "cells",
            [](payload_mode self, int64_t bytes) {
                return payload_codec::cells(to_size(bytes, "payload_bytes"), self);
            },
            "payload_bytes"_a, "The cells that a payload takes, with its CRC.");

    py::class_<burst_format>(
        module, "burst_format",
        "Preamble, header and pilots over a waveform. Profile.burst_format() makes one.")
        .def(py::init([](std::shared_ptr<waveform> shape, std::vector<int> carriers,
                         int64_t carrier_spacing, int64_t row_spacing, double boost_db,
                         int64_t periods, double max_offset, std::vector<cfloat> own_points) {
                 // Another user of the waveform may need the GIL to finish its burst.
                 const py::gil_scoped_release release;
                 return burst_format(
                     std::move(shape),
                     {std::move(carriers), to_size(carrier_spacing, "pilot_carrier_spacing"),
                      to_size(row_spacing, "pilot_row_spacing"), boost_db,
                      to_size(periods, "preamble_periods"), max_offset, std::move(own_points)});
             }),
             py::arg("waveform").none(false), "carriers"_a, "pilot_carrier_spacing"_a = 4,
             "pilot_row_spacing"_a = 4, "pilot_boost_db"_a = 2, "preamble_periods"_a = 0,
             "max_offset"_a = 8, "own_points"_a = std::vector<cfloat>())
        .def_property_readonly("waveform", &burst_format::shared_shape)
        .def_property_readonly(
            "body_start", [](const burst_format& self) { return self.lead_in().body_start(); },
            "The sample of a burst at which row 0 starts.")
        .def("rows", &rows_of, "payload_bytes"_a, "mode"_a)
        .def(
            "length",
            [](const burst_format& self, int64_t bytes, payload_mode mode) {
                return self.length(rows_of(self, bytes, mode));
            },
            "payload_bytes"_a, "mode"_a, "The samples of a whole burst.")
        .def(
            "response_times",
            [](const burst_format& self, int64_t bytes, payload_mode mode) {
                return response_times(self.shape().demodulator().geometry(),
                                      rows_of(self, bytes, mode), self.lead_in().body_start());
            },
            "payload_bytes"_a, "mode"_a,
            "The samples of a burst at which decode_known takes the channel.");
}

void bind_transmitter(py::module_& module)
{
    using header_fields = std::tuple<uint8_t, uint16_t, uint8_t, uint8_t>;
    py::class_<numpy_transmitter>(module, "burst_transmitter",
                                  R"(Turns payloads into bursts of RMS 0.2.

`max_papr_db` limits their peaks. Profile.transmitter() makes one with the profile's limit.)")
        .def(py::init<burst_format, std::optional<double>>(), "format"_a,
             "max_papr_db"_a = py::none())
        .def(
            "transmit",
            [](numpy_transmitter& self, const array_like& data, payload_mode mode,
               std::optional<header_fields> fields) {
                const std::vector<uint8_t> payload = to_bytes(data, "data");
                std::optional<burst_header> header;
                if (fields) {
                    header =
                        std::apply([](auto... field) { return burst_header{field...}; }, *fields);
                }
                array<cfloat> samples(static_cast<py::ssize_t>(self.length(payload.size(), mode)));
                without_gil([&, out = samples.mutable_data()] {
                    self.transmit(payload.data(), payload.size(), mode, out, header);
                });
                self.cell_count = payload_codec::cells(payload.size(), mode);
                return samples;
            },
            "data"_a, "mode"_a, "header"_a = py::none(),
            "One burst. `header` (version, length, constellation, code) replaces the true one, for "
            "tests.")
        .def_property_readonly(
            "gain", [](const numpy_transmitter& self) { return self.gain(); },
            "The factor that took the last burst from unit-power cells to its level.")
        .def_property_readonly(
            "cells",
            [](const numpy_transmitter& self) {
                return self.cell_count == 0 ? array<cfloat>(0)
                                            : array<cfloat>(self.cell_count, self.payload_cells());
            },
            "The last burst's payload cells.");
}

void bind_results(py::module_& module)
{
    py::class_<receiver_statistics>(module, "receiver_statistics",
                                    "A burst receiver's counts since it was made.")
        .def_readonly("samples", &receiver_statistics::samples)
        .def_readonly("detections", &receiver_statistics::detections, "Preambles found.")
        .def_readonly("header_failures", &receiver_statistics::header_failures,
                      "Headers whose CRC failed.")
        .def_readonly("unsupported_headers", &receiver_statistics::unsupported_headers,
                      "Sound headers with a version, length or mode that this release cannot take.")
        .def_readonly("crc_failures", &receiver_statistics::crc_failures,
                      "Payloads whose CRC failed.")
        .def_readonly("packets", &receiver_statistics::packets)
        .def("__repr__", &field_repr);

    py::class_<burst_result> result(module, "received_burst", "A demodulated burst, good or not.");
    result.def_readonly("mode", &burst_result::mode)
        .def_readonly("crc_ok", &burst_result::crc_ok)
        .def_property_readonly("data",
                               [](const burst_result& self) { return from_bytes(self.data); })
        .def_property_readonly(
            "cells", [](const burst_result& self) { return copy_of(self.cells); },
            "The equalised, unbiased payload cells.")
        .def_property_readonly(
            "variances", [](const burst_result& self) { return copy_of(self.variances); },
            "The variance of each cell's error, as the receiver reckons it.")
        .def_property_readonly("start_sample",
                               [](const burst_result& self) { return self.quality.start; });
    const auto measured = [&result](const char* name, double burst_quality::*value,
                                    const char* doc) {
        result.def_property_readonly(
            name, [value](const burst_result& self) { return self.quality.*value; }, doc);
    };
    measured("snr_db", &burst_quality::snr_db, "Burst power over noise in the whole sample rate.");
    measured("evm_db", &burst_quality::evm_db,
             "The power of the cells' error; NaN if the CRC failed.");
    measured("level_db", &burst_quality::level_db,
             "The burst's power; 0 dB is a magnitude of one.");
    measured("carrier_offset", &burst_quality::carrier_offset, "In cycles per sample.");
    measured("clock_offset_ppm", &burst_quality::clock_offset_ppm,
             "Positive if the transmitter's clock is the faster.");
    const auto met = [&result](const char* name, auto value, const char* doc) {
        result.def_property_readonly(
            name, [value](const burst_result& self) { return self.quality.interference.*value; },
            doc);
    };
    met("tones", &interference_report::tones,
        "The tones and narrow interferers that were subtracted.");
    met("tone_db", &interference_report::tone_db,
        "Their summed power over the burst's; -inf if there were none.");
    met("tone_frequency", &interference_report::tone_frequency,
        "The strongest one's, in cycles per sample.");
    met("pulses", &interference_report::pulses, "The pulses that were blanked.");
    met("gain_step_db", &interference_report::gain_step_db,
        "The largest step of the gain that was undone.");
    met("noisy_carriers", &interference_report::noisy_carriers,
        "The carriers whose errors stood out for another cause.");
    met("noisy_rows", &interference_report::noisy_rows, "The rows whose errors did.");
}

void bind_receiver(py::module_& module)
{
    py::class_<burst_receiver>(module, "burst_receiver",
                               R"(Finds and decodes the bursts in a stream.

Each of `worker_formats`, made like `format`, gives it a thread on which to decode payloads.)")
        .def(py::init<burst_format, const std::vector<burst_format>&>(), "format"_a,
             "worker_formats"_a = py::tuple())
        .def(
            "push",
            [](burst_receiver& self, const array_like& samples) {
                const auto given = to_array_1d<cfloat>(samples, "samples");
                return collect([&](const auto& handle) {
                    self.push(given.data(), given.size(), handle);
                    self.drain(handle);
                });
            },
            "samples"_a,
            "Continues the stream, and returns the bursts that it completes, good or not.")
        .def(
            "flush",
            [](burst_receiver& self) {
                return collect([&](const auto& handle) { self.flush(handle); });
            },
            "Ends the stream as if silence followed. The next push() starts a new one.")
        .def_property_readonly("statistics",
                               [](const burst_receiver& self) { return self.statistics(); })
        .def(
            "decode_known",
            [](burst_receiver& self, const array_like& samples, int64_t bytes, payload_mode mode,
               const array_like& response, float noise_var) {
                const auto given = to_array_1d<cfloat>(samples, "samples");
                const receiver_geometry& geometry = self.format().shape().demodulator().geometry();
                response_argument channel(
                    response, noise_var, geometry,
                    response_count(geometry, rows_of(self.format(), bytes, mode)));
                return without_gil([&] {
                    return burst_result(self.demodulator().read_known(
                        given.data(), given.size(), bytes, mode, channel.state()));
                });
            },
            "samples"_a, "payload_bytes"_a, "mode"_a, "response"_a, "noise_var"_a,
            R"(Decodes one burst with perfect knowledge. It starts at sample 0 and has no offsets.

`response` is the channel times the transmitter's gain, [response_size] or one such row for each of
the format's response_times(). `noise_var` is per complex sample.)");
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(link, module)
{
    using namespace gr::postofdm::bindings;
    py::module_::import("gnuradio.postofdm.bindings.waveform");
    bind_format(module);
    bind_transmitter(module);
    bind_results(module);
    bind_receiver(module);
}
