// SPDX-License-Identifier: GPL-3.0-or-later
#include "osb_constructor.h"
#include "rows.h"
#include "shared_class.h"

#include <gnuradio/postofdm/waveform/multiuser_receiver.h>
#include <gnuradio/postofdm/waveform/ofdm.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>
#include <gnuradio/postofdm/waveform/oqam_waveform.h>
#include <gnuradio/postofdm/waveform/os_receiver.h>
#include <gnuradio/postofdm/waveform/polyphase_receiver.h>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

array<cfloat> modulate_symbols(oqam_modulator& self, const array_like& a)
{
    const auto values = to_array_2d<float>(a, "a", self.fft_size());
    const size_t symbols = values.shape(0);
    array<cfloat> samples(static_cast<py::ssize_t>(self.symbols_length(symbols)));
    cfloat* out = samples.mutable_data();
    without_gil([&] { self.modulate_symbols(values.data(), symbols, out); });
    return samples;
}

array<float> demodulate_symbols(oqam_receiver& self, const array_like& samples,
                                std::optional<int64_t> asked_symbols, const array_like& response,
                                float noise_var)
{
    const receiver_geometry& geometry = self.geometry();
    const size_t hop = geometry.row_hop / 2;
    const auto given = to_array_1d<cfloat>(samples, "samples");
    const size_t symbols = count_in(given, asked_symbols, "symbols", hop, geometry.tail);
    response_argument channel(response, noise_var, geometry, symbols);
    auto values = zeros<float>(symbols, geometry.fft_size);
    without_gil([&, out = values.mutable_data()] {
        const auto stream = padded(given, symbols * hop + geometry.tail, geometry.margin);
        self.demodulate_symbols(stream.data() + geometry.margin, 0, symbols, channel.state(), out,
                                nullptr);
    });
    return values;
}

/// Calls visit(first value, rows, count) for each block of rows that the waveform spreads.
template <typename Visit>
void for_each_block(const waveform& self, const py::array& cells, const Visit& visit)
{
    require_shape(cells.ndim() == 2, cells, "cells", "(rows, carriers)");
    const size_t rows = cells.shape(0);
    const size_t count = cells.shape(1);
    for (size_t top = 0, height = self.spread_rows(); height > 0 && top < rows; top += height) {
        visit(top * count, std::min(height, rows - top), count);
    }
}

array<cfloat> spread_cells(waveform& self, const array_like& cells)
{
    array<cfloat> result = to_array<cfloat>(cells, "cells").attr("copy")();
    for_each_block(self, result, [&](size_t first, size_t rows, size_t count) {
        self.spread(result.mutable_data() + first, rows, count);
    });
    return result;
}

std::pair<array<cfloat>, array<float>> despread_cells(waveform& self, const array_like& cells,
                                                      const array_like& variances)
{
    array<cfloat> result = to_array<cfloat>(cells, "cells").attr("copy")();
    array<float> errors = to_array<float>(variances, "variances").attr("copy")();
    require_shape(shape_of(errors) == shape_of(result), errors, "variances", "that of cells");
    for_each_block(self, result, [&](size_t first, size_t rows, size_t count) {
        self.combine(result.mutable_data() + first, errors.mutable_data() + first, rows, count);
    });
    return {result, errors};
}

void bind_interfaces(py::module_& module)
{
    shared_class<modulator>(module, "modulator", "Turns rows of complex cells into samples.")
        .def_property_readonly("fft_size", &modulator::fft_size)
        .def_property_readonly("row_hop", &modulator::row_hop, "The samples from row to row.")
        .def_property_readonly("tail", &modulator::tail,
                               "The samples by which a row outlasts its hop.")
        .def(
            "modulate_rows",
            [](modulator& self, const array_like& cells) {
                return modulate_rows(self, cells, "cells");
            },
            "cells"_a,
            "Complex [rows, fft_size] to a whole burst of rows * row_hop + tail samples.");

    shared_class<receiver>(module, "receiver", "Turns samples into rows of equalised cells.")
        .def_property_readonly("fft_size", &receiver::fft_size)
        .def_property_readonly(
            "row_hop", [](const receiver& self) { return self.geometry().row_hop; },
            "The samples from row to row.")
        .def_property_readonly(
            "row_group", [](const receiver& self) { return self.geometry().row_group; },
            "The rows that it works on at once.")
        .def_property_readonly(
            "response_size", [](const receiver& self) { return self.geometry().response_size; },
            "The bins of the FFT grid on which it takes the channel's response.")
        .def(
            "response_times",
            [](const receiver& self, int64_t rows) {
                return response_times(self.geometry(), require_range("rows", rows, 0, 1 << 24), 0);
            },
            "rows"_a,
            "The sample times, one for each symbol, at which it takes a varying response.")
        .def(
            "demodulate_rows",
            [](receiver& self, const array_like& samples, std::optional<int64_t> rows,
               const array_like& response, float noise_var) {
                return demodulate_rows(self, samples, rows, "rows", response, noise_var);
            },
            "samples"_a, "rows"_a = py::none(), "response"_a = py::none(), "noise_var"_a = 0,
            R"(Returns the unbiased cells, complex [rows, fft_size], and their error variances.

Sample 0 starts row 0. `response` is the channel in FFT order, [response_size], or one such row for
each of response_times(rows). `noise_var` is per complex sample, for cells of unit power: zero gives
zero forcing, and anything more MMSE.)");

    shared_class<waveform>(module, "link_waveform",
                           "A modulator, its receiver and its pilots, for the burst link. To write "
                           "one in Python, derive from postofdm.Waveform.")
        .def_property_readonly("modulator",
                               [](const std::shared_ptr<waveform>& self) {
                                   return std::shared_ptr<modulator>(self, &self->sender());
                               })
        .def_property_readonly("receiver",
                               [](const std::shared_ptr<waveform>& self) {
                                   return std::shared_ptr<receiver>(self, &self->demodulator());
                               })
        .def_property_readonly("carrier_power", &waveform::carrier_power,
                               "The mean power per sample of one carrier of unit-power cells.")
        .def_property_readonly("guard", &waveform::guard,
                               "Paths late by up to this many samples cause no interference.")
        .def_property_readonly("spread_rows", &waveform::spread_rows,
                               "The rows whose data cells it mixes before modulation, or 0.")
        .def("spread", &spread_cells, "cells"_a,
             "Data cells [rows, carriers] as they go into the modulator.")
        .def("despread", &despread_cells, "cells"_a, "variances"_a,
             "The receiver's cells and variances [rows, carriers] as those of the data cells.");
}

/// The constructor that all three OFDM classes have.
template <typename Kernel>
auto init_ofdm()
{
    return py::init([](int64_t fft_size, int64_t cyclic_prefix) {
        return std::make_shared<Kernel>(to_size(fft_size, "fft_size"),
                                        to_size(cyclic_prefix, "cyclic_prefix"));
    });
}

void bind_ofdm(py::module_& module)
{
    shared_class<ofdm_modulator, modulator>(
        module, "ofdm_modulator",
        R"(CP-OFDM. With M = fft_size, a row x of cells becomes, for k from -cyclic_prefix to M - 1:

s(k) = sum_m x(m) exp(2 pi i km/M))")
        .def(init_ofdm<ofdm_modulator>(), "fft_size"_a, "cyclic_prefix"_a)
        .def("modulate", &modulate_cells, "x"_a, "Complex [symbols, fft_size] to samples.");

    shared_class<ofdm_demodulator, receiver>(
        module, "ofdm_demodulator",
        R"(CP-OFDM. With M = fft_size, the M samples r after a prefix, and the response H:

y(m) = sum_k r(k) exp(-2 pi i km/M) / (M H(m)))")
        .def(init_ofdm<ofdm_demodulator>(), "fft_size"_a, "cyclic_prefix"_a)
        .def("demodulate", &demodulate_cells, "samples"_a, "symbols"_a = py::none(),
             "response"_a = py::none(),
             "Complex [symbols, fft_size]. `response` is [fft_size] or [symbols, fft_size].");

    shared_class<ofdm_waveform, waveform>(module, "ofdm_waveform", "CP-OFDM for the burst link.")
        .def(init_ofdm<ofdm_waveform>(), "fft_size"_a, "cyclic_prefix"_a);
}

template <typename Kernel>
auto init_with_pulse()
{
    return py::init([](const array_like& pulse, int64_t fft_size) {
        return std::make_shared<Kernel>(to_vector<float>(pulse, "pulse"),
                                        to_size(fft_size, "fft_size"));
    });
}

void bind_oqam(py::module_& module)
{
    shared_class<oqam_modulator, modulator>(module, "oqam_modulator",
                                            R"(FBMC/OQAM, with M = fft_size:

s(k) = sum_n g(k - nM/2) sum_m (-1)^(nm) i^(n+m) a_n(m) exp(2 pi i km/M).

In a row of complex cells, the real parts are one real symbol and the imaginary parts the next.)")
        .def(init_with_pulse<oqam_modulator>(), "pulse"_a, "fft_size"_a)
        .def(
            "modulate", &modulate_symbols, "a"_a,
            "Real [symbols, fft_size] to a whole burst of (symbols - 1) M/2 + len(pulse) samples.");

    shared_class<oqam_receiver, receiver>(module, "oqam_receiver", "A receiver for oqam_modulator.")
        .def("demodulate", &demodulate_symbols, "samples"_a, "symbols"_a = py::none(),
             "response"_a = py::none(), "noise_var"_a = 0,
             R"(Returns the real symbols, [symbols, fft_size]; by default all that arrived whole.

Sample 0 is the first sample of symbol 0. `response` is the channel in FFT order, [response_size] or
[symbols, response_size]; a signal that is d samples late has exp(-2 pi i f d). `noise_var` is per
complex sample, for real symbols of power 1/2: zero gives zero forcing, more gives unbiased MMSE.)");

    shared_class<polyphase_receiver, oqam_receiver>(
        module, "polyphase_receiver",
        R"(OQAM's matched filter, with one equaliser tap H(m) for each of the M = fft_size carriers.

a_n(m) = Re[i^-(n+m) sum_k g(k) r(k + nM/2) exp(-2 pi i km/M) / H(m)] / sum_k g(k)^2)")
        .def(init_with_pulse<polyphase_receiver>(), "pulse"_a, "fft_size"_a);

    shared_class<os_receiver, oqam_receiver>(
        module, "os_receiver",
        R"(The overlap-save receiver for OQAM; response_size is upsampling * len(pulse).

With W = response_size, M = fft_size and R_n the FFT of the W samples around symbol n:

a_n(m) = Re[i^-(n+m) sum_j conj(G(j)) R_n(mW/M + j) / H(mW/M + j)] / (W M)

H is the response, and G the pulse's FFT. Both FFTs count time from the symbol's first sample. The
sum keeps the upsampling * (2 delta + 1) bins j around 0, or all if delta is None.)")
        .def(py::init([](const array_like& pulse, int64_t fft_size, int64_t upsampling,
                         std::optional<int64_t> delta) {
                 return std::make_shared<os_receiver>(
                     to_vector<float>(pulse, "pulse"), to_size(fft_size, "fft_size"),
                     to_size(upsampling, "upsampling"), to_size(delta, "delta"));
             }),
             "pulse"_a, "fft_size"_a, "upsampling"_a = 2, "delta"_a = 3);

    define_osb_constructor(
        shared_class<sliding_osb_receiver, oqam_receiver>(
            module, "sliding_osb_receiver",
            R"(The OSB receiver for an unbroken stream: one FFT for `block_symbols` symbols, an even number.

In place of guards between blocks, its windows overlap by at least fft_size / 4 on either side.
`delta` and `degree` are those of osb_receiver.)"),
        6);

    shared_class<oqam_waveform, waveform>(
        module, "oqam_waveform", "FBMC/OQAM for the burst link. It takes over the receiver.")
        .def(py::init<std::shared_ptr<oqam_receiver>>(), py::arg("receiver").none(false));
}

void bind_multiuser(py::module_& module)
{
    py::class_<band_user>(
        module, "band_user",
        R"(One of several OQAM transmitters. Its symbol 0 starts at sample `delay`.

Its carrier offset is `frequency` in cycles per sample, with phase zero at sample 0.)")
        .def(py::init<std::vector<int>, double, double>(), "carriers"_a, "delay"_a = 0,
             "frequency"_a = 0)
        .def_readonly("carriers", &band_user::carriers)
        .def_readonly("delay", &band_user::delay)
        .def_readonly("frequency", &band_user::frequency);

    shared_class<multiuser_receiver, oqam_receiver>(
        module, "multiuser_receiver",
        R"(The overlap-save receiver for unsynchronised users in separate bands, on one FFT.

Each user's symbols come out in its own carriers' columns, 2 rows_late[user] symbols late. A
response is that of each user in turn, upsampling * len(pulse) bins each, without its delay.)")
        .def(py::init([](const array_like& pulse, int64_t fft_size,
                         const std::vector<band_user>& users, int64_t upsampling,
                         std::optional<int64_t> delta) {
                 return std::make_shared<multiuser_receiver>(
                     to_vector<float>(pulse, "pulse"), to_size(fft_size, "fft_size"), users,
                     to_size(upsampling, "upsampling"), to_size(delta, "delta"));
             }),
             "pulse"_a, "fft_size"_a, "users"_a, "upsampling"_a = 2, "delta"_a = 3)
        .def_property_readonly("rows_late", &multiuser_receiver::rows_late,
                               "Each user's delay in whole rows; the window takes up the rest.");
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(waveform, module)
{
    using namespace gr::postofdm::bindings;
    bind_interfaces(module);
    bind_ofdm(module);
    bind_oqam(module);
    bind_multiuser(module);
}
