// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "osb_constructor.h"
#include "shared_class.h"

#include <gnuradio/postofdm/waveform/ofdm_alamouti.h>

#include <array>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

constexpr size_t most_antennas = 2;

array<cfloat> modulate(frame_modulator& self, const array_like& a)
{
    const frame_geometry& frame = self.geometry();
    const auto values = to_array_2d<float>(a, "a", frame.fft_size);
    const size_t frames = values.shape(0) / frame.symbols;
    require(frames * frame.symbols == static_cast<size_t>(values.shape(0)),
            "the number of real symbols", values.shape(0),
            "a multiple of " + std::to_string(frame.symbols));
    const size_t length = frames * frame.length;
    array<cfloat> samples = frame.antennas == 1 ? array<cfloat>(static_cast<py::ssize_t>(length))
                                                : new_array<cfloat>(frame.antennas, length);
    without_gil([&, first = samples.mutable_data()] {
        for (size_t index = 0; index < frames; ++index) {
            cfloat* start = first + index * frame.length;
            const std::array<cfloat*, most_antennas> out{start,
                                                         start + (frame.antennas - 1) * length};
            self.modulate(values.data() + index * frame.symbols * frame.fft_size, out.data());
        }
    });
    return samples;
}

std::vector<size_t> response_shape(const frame_receiver& self)
{
    const response_layout& layout = self.responses();
    if (layout.transmit_antennas == 1) {
        return {layout.bins};
    }
    return {self.geometry().antennas, layout.transmit_antennas, layout.bins};
}

/// Whether `response` is one for each of `count` times. Throws unless it is that, or a single one.
bool is_table(const frame_receiver& self, const array<cfloat>& response, size_t count)
{
    const std::vector<size_t> single = response_shape(self);
    std::vector<size_t> table = single;
    table.insert(table.begin(), count);
    const std::vector<size_t> given = shape_of(response);
    const auto text = [](const auto& shape) {
        return std::string(py::str(py::tuple(py::cast(shape))));
    };
    if (given != single) {
        require_shape(given == table, response, "response", text(single) + " or " + text(table));
    }
    return given != single;
}

array<float> demodulate(frame_receiver& self, const array_like& samples, const array_like& response,
                        float noise_var)
{
    const frame_geometry& frame = self.geometry();
    const response_layout& layout = self.responses();
    const auto given = to_array<cfloat>(samples, "samples");
    const size_t antennas = given.ndim() == 2 ? given.shape(0) : given.ndim() == 1 ? 1 : 0;
    require_shape(antennas == frame.antennas, given, "samples",
                  frame.antennas == 1 ? "one-dimensional" : "(2, n)");
    const size_t length = given.size() / antennas;
    const size_t frames = length / frame.length;

    const auto known =
        response.is_none() ? array<cfloat>() : to_array<cfloat>(response, "response");
    const bool varies = !response.is_none() && is_table(self, known, frames * layout.times);
    tabulated_channel channel(response.is_none() ? nullptr : known.data(), noise_var);
    array<float> values = zeros<float>(frames * frame.symbols, frame.fft_size);
    without_gil([&, out = values.mutable_data()] {
        for (size_t index = 0; index < frames; ++index) {
            if (varies) {
                channel = {known.data() + index * layout.times * self.response_size(),
                           layout.times,
                           self.response_size(),
                           layout.first_time,
                           layout.interval,
                           noise_var};
            }
            const cfloat* start = given.data() + index * frame.length;
            const std::array<const cfloat*, most_antennas> in{start,
                                                              start + (antennas - 1) * length};
            self.demodulate(in.data(), channel, out + index * frame.symbols * frame.fft_size);
        }
    });
    return values;
}

array<double> response_times(const frame_receiver& self, int64_t frames)
{
    const response_layout& layout = self.responses();
    const size_t most_frames = (size_t{1} << 25) / layout.times;
    const size_t count = require_range("frames", frames, 0, most_frames) * layout.times;
    array<double> times(static_cast<py::ssize_t>(count));
    for (py::ssize_t index = 0; index < times.size(); ++index) {
        const size_t start = index / layout.times * self.geometry().length;
        times.mutable_at(index) =
            start + layout.first_time + index % layout.times * layout.interval;
    }
    return times;
}

template <typename Kernel>
shared_class<Kernel> bind_geometry(shared_class<Kernel> bound)
{
    const auto field = [&](const char* name, size_t frame_geometry::*member, const char* doc) {
        bound.def_property_readonly(
            name, [member](const Kernel& self) { return self.geometry().*member; }, doc);
    };
    field("fft_size", &frame_geometry::fft_size, "The values of a symbol.");
    field("frame_symbols", &frame_geometry::symbols, "The real symbols of a frame.");
    field("frame_length", &frame_geometry::length, "The samples of a frame.");
    field("antennas", &frame_geometry::antennas, "The antennas at this end.");
    return bound;
}

void bind_interfaces(py::module_& module)
{
    bind_geometry(shared_class<frame_modulator>(module, "frame_modulator",
                                                "Turns real symbols into frames, back to back."))
        .def(
            "modulate", &modulate, "a"_a,
            "Real [symbols, fft_size], whole frames of them, to [samples] or [antennas, samples].");

    bind_geometry(shared_class<frame_receiver>(module, "frame_receiver",
                                               "Turns frames into equalised real symbols."))
        .def_property_readonly(
            "response_size", [](const frame_receiver& self) { return self.responses().bins; },
            "The bins of the FFT grid on which it takes the channel's response.")
        .def("response_times", &response_times, "frames"_a,
             "The sample times at which it takes a varying response.")
        .def("demodulate", &demodulate, "samples"_a, "response"_a = py::none(), "noise_var"_a = 0,
             R"(Returns real [symbols, fft_size] for every whole frame. Sample 0 starts frame 0.

`samples` is [samples] or [antennas, samples]. `response` is the channel in FFT order: with one
transmit antenna [response_size], and with two [antennas, 2, response_size]. It may have a further,
first axis for response_times(frames). `noise_var` is per complex sample, for real symbols of power
1/2: zero gives zero forcing, and more gives unbiased MMSE where there is one transmit antenna.)");
}

void bind_osb(py::module_& module)
{
    shared_class<osb_modulator, frame_modulator>(
        module, "osb_modulator",
        "OQAM in blocks of (block_symbols - 1) M/2 + len(pulse) samples, each from symbol 0 on.")
        .def(py::init([](const array_like& pulse, int64_t fft_size, int64_t block_symbols) {
                 return std::make_shared<osb_modulator>(to_vector<float>(pulse, "pulse"),
                                                        to_size(fft_size, "fft_size"),
                                                        to_size(block_symbols, "block_symbols"));
             }),
             "pulse"_a, "fft_size"_a, "block_symbols"_a = 7);

    define_osb_constructor(
        shared_class<osb_receiver, frame_receiver>(
            module, "osb_receiver",
            R"(The overlap-save-block receiver for osb_modulator: one FFT for each block.

W = response_size is the block's length, rounded up to a multiple of the pulse's. With the block's
FFT R, the response H_n, and the FFT G_n of symbol n's pulse in its place in the block:

a_n(m) = Re[i^-(n+m) (-1)^(nm) sum_j conj(G_n(j)) R(mW/M + j) / H_n(mW/M + j)] / (W M)

`delta` is that of
os_receiver. With `degree` None each symbol has its own equaliser; with 0, 1 or 2 the equaliser is a
polynomial in time through those of degree + 1 symbols.)"),
        7);
}

alamouti_equaliser to_equaliser(const std::string& name)
{
    require(name == "constant" || name == "varying", "equaliser", "'" + name + "'",
            "constant or varying");
    return name == "constant" ? alamouti_equaliser::constant : alamouti_equaliser::varying;
}

std::vector<float> to_pilots(const array_like& pilots, size_t fft_size)
{
    if (pilots.is_none()) {
        return {};
    }
    const auto values = to_array_2d<float>(pilots, "pilots", fft_size);
    return {values.data(), values.data() + values.size()};
}

void bind_alamouti(py::module_& module)
{
    shared_class<alamouti_modulator, frame_modulator>(
        module, "alamouti_modulator",
        R"(Block Alamouti for OQAM on two antennas: a block, a slot of len(pulse), and a second block.

Of a frame's 2 block_symbols real symbols, the even ones make x1 and the odd ones x2, as in
osb_modulator. Antenna 0 sends x1(k), then -conj(x2(L - k)); antenna 1 sends x2(k), then
conj(x1(L - k)). The slot is silent, or holds one real symbol for each antenna, `pilots`.)")
        .def(py::init([](const array_like& pulse, int64_t fft_size, int64_t block_symbols,
                         const array_like& pilots) {
                 const size_t size = to_size(fft_size, "fft_size");
                 return std::make_shared<alamouti_modulator>(
                     to_vector<float>(pulse, "pulse"), size,
                     to_size(block_symbols, "block_symbols"), to_pilots(pilots, size));
             }),
             "pulse"_a, "fft_size"_a, "block_symbols"_a = 7, "pilots"_a = py::none());

    shared_class<alamouti_receiver, frame_receiver>(
        module, "alamouti_receiver",
        R"(Zero forcing for alamouti_modulator, on 1 or 2 antennas.

It takes the channel at the centres of a frame's two blocks. The equaliser "constant" uses their
mean, and "varying" inverts the line through them exactly.)")
        .def(py::init([](const array_like& pulse, int64_t fft_size, int64_t block_symbols,
                         int64_t antennas, const std::string& equaliser,
                         std::optional<int64_t> delta) {
                 return std::make_shared<alamouti_receiver>(
                     to_vector<float>(pulse, "pulse"), to_size(fft_size, "fft_size"),
                     to_size(block_symbols, "block_symbols"), to_size(antennas, "antennas"),
                     to_equaliser(equaliser), to_size(delta, "delta"));
             }),
             "pulse"_a, "fft_size"_a, "block_symbols"_a = 7, "antennas"_a = 2,
             "equaliser"_a = "varying", "delta"_a = 3);

    shared_class<ofdm_alamouti_modulator, frame_modulator>(
        module, "ofdm_alamouti_modulator",
        R"(Alamouti across frequency for CP-OFDM. A frame is a row's real parts, then its imaginary.

The carriers pair up in ascending order. For a pair's cells x1 and x2, antenna 0 sends x1 and
-conj(x2), and antenna 1 sends x2 and conj(x1). No carriers means all bins.)")
        .def(py::init([](int64_t fft_size, int64_t prefix, const std::vector<int>& carriers) {
                 return std::make_shared<ofdm_alamouti_modulator>(
                     to_size(fft_size, "fft_size"), to_size(prefix, "cyclic_prefix"), carriers);
             }),
             "fft_size"_a, "cyclic_prefix"_a, "carriers"_a = std::vector<int>{});

    shared_class<ofdm_alamouti_receiver, frame_receiver>(
        module, "ofdm_alamouti_receiver",
        R"(Zero forcing for ofdm_alamouti_modulator, on 1 or 2 antennas.

The equaliser "constant" uses the mean response of each pair of carriers; "varying" is exact.)")
        .def(py::init([](int64_t fft_size, int64_t prefix, int64_t antennas,
                         const std::string& equaliser, const std::vector<int>& carriers) {
                 return std::make_shared<ofdm_alamouti_receiver>(
                     to_size(fft_size, "fft_size"), to_size(prefix, "cyclic_prefix"), carriers,
                     to_size(antennas, "antennas"), to_equaliser(equaliser));
             }),
             "fft_size"_a, "cyclic_prefix"_a, "antennas"_a = 2, "equaliser"_a = "varying",
             "carriers"_a = std::vector<int>{});
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(frames, module)
{
    using namespace gr::postofdm::bindings;
    bind_interfaces(module);
    bind_osb(module);
    bind_alamouti(module);
}
