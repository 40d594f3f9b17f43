// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_arguments.h"

#include <gnuradio/postofdm/channel/clock_offset.h>
#include <gnuradio/postofdm/channel/front_end.h>
#include <gnuradio/postofdm/channel/memoryless.h>

namespace {

using namespace gr::postofdm::bindings;
using namespace gr::postofdm::kernel;
using namespace py::literals;

/// A class whose apply() keeps the shape of its input.
template <typename Kernel>
py::class_<Kernel> sample_kernel(py::module_& module, const char* name, const char* doc)
{
    return py::class_<Kernel>(module, name, doc)
        .def(
            "apply",
            [](Kernel& self, const array_like& samples) {
                const array<cfloat> in = to_array<cfloat>(samples, "samples");
                array<cfloat> out(shape_of(in));
                cfloat* result = out.mutable_data();
                without_gil([&] { self.apply(in.data(), in.size(), result); });
                return out;
            },
            "samples"_a,
            "The next stretch, in the shape of `samples`, which are taken row by row.");
}

template <typename Kernel>
py::class_<Kernel> seeded_kernel(py::module_& module, const char* name, const char* doc)
{
    return sample_kernel<Kernel>(module, name, doc)
        .def(
            "reset", [](Kernel& self, const seed_like& seed) { self.reset(to_seed(seed)); },
            "seed"_a, "Starts the draw of `seed` at sample 0.");
}

template <typename Kernel>
auto seeded_constructor()
{
    return py::init(
        [](double value, const seed_like& seed) { return Kernel(value, to_seed(seed)); });
}

array<cfloat> apply_fading(fading_channel& self, const array_like& samples)
{
    const array<cfloat> in = to_array<cfloat>(samples, "samples");
    const size_t tx = self.tx_antennas();
    const size_t rx = self.rx_antennas();
    require_shape(in.ndim() == 1 ? tx == 1 : in.ndim() == 2 && shape_of(in)[0] == tx, in, "samples",
                  tx == 1 ? "(n,) or (1, n)" : "(" + std::to_string(tx) + ", n)");
    const size_t count = shape_of(in).back();
    array<cfloat> out =
        in.ndim() == 1 && rx == 1 ? array<cfloat>(count) : new_array<cfloat>(rx, count);
    std::vector<const cfloat*> inputs(tx);
    std::vector<cfloat*> outputs(rx);
    for (size_t i = 0; i < tx; ++i) {
        inputs[i] = in.data() + i * count;
    }
    for (size_t i = 0; i < rx; ++i) {
        outputs[i] = out.mutable_data() + i * count;
    }
    without_gil([&] { self.apply(inputs.data(), count, outputs.data()); });
    return out;
}

/// An array of `columns` values for each time and, if there are several, each pair of antennas.
array<cfloat> array_over_time(const fading_channel& self, const py::array& times, size_t columns)
{
    std::vector<size_t> shape = shape_of(times);
    if (self.rx_antennas() * self.tx_antennas() > 1) {
        shape.insert(shape.end(), {self.rx_antennas(), self.tx_antennas()});
    }
    shape.push_back(columns);
    return array<cfloat>(shape);
}

void bind_fading(py::module_& module)
{
    py::class_<fading_channel> bound(module, "fading_channel", R"(Multipath Rayleigh or Rice fading.

    y_r[n + latency] = sum over antennas t and paths p of g_rtp(n) x_t(n - delays[p])

The gains g are independent and depend only on the seed and the time n.

delays: in samples. Whole ones are exact; others are interpolated up to 0.4 cycles per sample.
powers: each path's mean power, linear. They are not normalised.
doppler: the maximum shift in cycles per sample, from 0 (a static draw) to 0.5.
doppler_spectrum: "jakes" or "flat".
k_factors: direct over scattered power, linear, of the first path or paths. The rest are Rayleigh.
los_doppler: the shift of the direct rays, as a fraction of `doppler`.)");
    define_fading_constructor(
        bound, [](const auto&... arguments) { return fading_channel(arguments...); });
    bound
        .def("apply", &apply_fading, "samples"_a,
             "The next stretch: [n] to [n], or [tx_antennas, n] to [rx_antennas, n].")
        .def(
            "reset", [](fading_channel& self, const seed_like& seed) { self.reset(to_seed(seed)); },
            "seed"_a, "Starts the draw of `seed` at time 0, with silence before it.")
        .def("set_doppler", &fading_channel::set_doppler, "doppler"_a,
             "Changes the speed of the fading from the next output on, with no jump in the gains.")
        .def(
            "path_gains",
            [](fading_channel& self, const array_like& times) {
                const array<double> when = to_array<double>(times, "times");
                array<cfloat> out = array_over_time(self, when, self.paths());
                cfloat* result = out.mutable_data();
                without_gil([&] { self.path_gains(when.data(), when.size(), result); });
                return out;
            },
            "times"_a,
            R"(The gains g as [times, paths], or [times, rx, tx, paths] with several antennas.

`times` count samples since the last reset, and may be fractional, past or future. Time n is output
sample n + latency.)")
        .def(
            "frequency_response",
            [](fading_channel& self, const array_like& times, ptrdiff_t fft_size) {
                const array<double> when = to_array<double>(times, "times");
                array<cfloat> out =
                    array_over_time(self, when, require_range("fft_size", fft_size, 1, 1 << 24));
                cfloat* result = out.mutable_data();
                without_gil(
                    [&] { self.frequency_response(when.data(), when.size(), fft_size, result); });
                return out;
            },
            "times"_a, "fft_size"_a,
            R"(The true response as [times, fft_size], or [times, rx, tx, fft_size].

Column m is FFT bin m: the sum of g_p(time) exp(-2j pi f delays[p]) at its frequency f, as the
interpolation really applied it. It leaves the latency out, and so describes y[latency:].)")
        .def_property_readonly("latency", &fading_channel::latency,
                               "0 if all delays are whole, and otherwise up to 15 samples.")
        .def_property_readonly("time", &fading_channel::time, "Samples taken since the last reset.")
        .def_property_readonly("doppler", &fading_channel::doppler)
        .def_property_readonly("paths", &fading_channel::paths)
        .def_property_readonly("tx_antennas", &fading_channel::tx_antennas)
        .def_property_readonly("rx_antennas", &fading_channel::rx_antennas);
}

void bind_memoryless(py::module_& module)
{
    seeded_kernel<awgn_channel>(module, "awgn_channel",
                                "y = x + w, with white Gaussian w and E|w|^2 = noise_var.")
        .def(seeded_constructor<awgn_channel>(), "noise_var"_a, "seed"_a = 0)
        .def("set_noise_var", &awgn_channel::set_noise_var, "noise_var"_a)
        .def_property_readonly("noise_var", &awgn_channel::noise_var);

    seeded_kernel<iid_rayleigh_channel>(module, "iid_rayleigh_channel",
                                        R"(y = h x, with an independent gain for each cell.

h is 0 with probability `erasures`, and otherwise complex Gaussian, scaled so that E|h|^2 = 1.)")
        .def(seeded_constructor<iid_rayleigh_channel>(), "erasures"_a = 0.0, "seed"_a = 0)
        .def(
            "gains",
            [](const iid_rayleigh_channel& self, ptrdiff_t count, ptrdiff_t first) {
                require_range("first", first, 0, 1e18);
                array<cfloat> out(require_range("count", count, 0, 1 << 26));
                cfloat* result = out.mutable_data();
                without_gil([&] { self.gains(first, count, result); });
                return out;
            },
            "count"_a, "first"_a = 0, "h for `count` cells from `first`, counted since the reset.")
        .def("set_erasures", &iid_rayleigh_channel::set_erasures, "erasures"_a)
        .def_property_readonly("erasures", &iid_rayleigh_channel::erasures)
        .def_property_readonly("time", &iid_rayleigh_channel::time,
                               "Cells taken since the last reset.");
}

array<cfloat> resample(clock_offset& self, const cfloat* in, size_t count)
{
    // The slowest clock gives about 1% more samples than it takes.
    array<cfloat> out(count + count / 64 + 4);
    cfloat* result = out.mutable_data();
    const size_t room = out.size();
    size_t made = 0;
    without_gil([&] {
        for (size_t taken = 0; taken < count;) {
            taken += self.push(in + taken, count - taken);
            made += self.pull(result + made, room - made);
        }
    });
    out.resize({made}, false);
    return out;
}

void bind_oscillators(py::module_& module)
{
    sample_kernel<carrier_offset>(
        module, "carrier_offset",
        "y[n] = x[n] exp(j (2 pi frequency n + phase)), in cycles per sample and radians.")
        .def(py::init<double, double>(), "frequency"_a, "phase"_a = 0.0)
        .def("reset", &carrier_offset::reset, "Returns to sample 0.")
        .def("set_frequency", &carrier_offset::set_frequency, "frequency"_a)
        .def_property_readonly("frequency", &carrier_offset::frequency);

    seeded_kernel<phase_noise>(module, "phase_noise", R"(y[n] = x[n] exp(j p[n]): a free oscillator.

p starts at 0 and takes Gaussian steps of variance 2 pi linewidth. `linewidth` is the full width at
half power, in cycles per sample, of the Lorentzian line that a carrier becomes.)")
        .def(seeded_constructor<phase_noise>(), "linewidth"_a, "seed"_a = 0)
        .def("set_linewidth", &phase_noise::set_linewidth, "linewidth"_a)
        .def_property_readonly("linewidth", &phase_noise::linewidth);

    py::class_<clock_offset>(module, "clock_offset", R"(y[m] = x(m (1 + ppm 1e-6)).

A positive `ppm` is a fast transmitter, whose signal arrives in fewer samples. The interpolation
holds up to 0.4 cycles per sample, adds no delay, and waits for 16 samples of lookahead.)")
        .def(py::init<double>(), "ppm"_a)
        .def(
            "apply",
            [](clock_offset& self, const array_like& samples) {
                const array<cfloat> in = to_array_1d<cfloat>(samples, "samples");
                return resample(self, in.data(), in.size());
            },
            "samples"_a, "The outputs that these samples complete.")
        .def(
            "flush",
            [](clock_offset& self) {
                const std::vector<cfloat> silence(self.half_length());
                array<cfloat> tail = resample(self, silence.data(), silence.size());
                self.reset();
                return tail;
            },
            "The last outputs of a stream that has ended. The kernel is then reset.")
        .def("reset", &clock_offset::reset, "Returns to sample 0, with silence before it.")
        .def("set_ppm", &clock_offset::set_ppm, "ppm"_a)
        .def_property_readonly("ppm", &clock_offset::ppm);
}

void bind_distortions(py::module_& module)
{
    sample_kernel<iq_imbalance>(module, "iq_imbalance",
                                R"(I' = c I and Q' = c g (Q cos p - I sin p).

g is `gain_db` as an amplitude, p is `phase_deg`, and c = sqrt(2 / (1 + g^2)) keeps the power.)")
        .def(py::init<double, double>(), "gain_db"_a, "phase_deg"_a)
        .def("set_gain_db", &iq_imbalance::set_gain_db, "gain_db"_a)
        .def("set_phase_deg", &iq_imbalance::set_phase_deg, "phase_deg"_a)
        .def_property_readonly("gain_db", &iq_imbalance::gain_db)
        .def_property_readonly("phase_deg", &iq_imbalance::phase_deg);

    sample_kernel<dc_offset>(module, "dc_offset", "y = x + offset, a complex amplitude.")
        .def(py::init<cfloat>(), "offset"_a)
        .def("set_offset", &dc_offset::set_offset, "offset"_a)
        .def_property_readonly("offset", &dc_offset::offset);

    sample_kernel<quantiser>(module, "quantiser", R"(A two's-complement converter.

I and Q go to the nearest multiple of full_scale / 2^(bits - 1), from -full_scale to one step below
full_scale. NaN becomes 0.)")
        .def(py::init([](int64_t bits, double full_scale) {
                 return quantiser(to_int(bits, "bits"), full_scale);
             }),
             "bits"_a, "full_scale"_a = 1.0)
        .def("reset", &quantiser::reset, "Clears `clipped`.")
        .def(
            "set_bits", [](quantiser& self, int64_t bits) { self.set_bits(to_int(bits, "bits")); },
            "bits"_a)
        .def("set_full_scale", &quantiser::set_full_scale, "full_scale"_a)
        .def_property_readonly("bits", &quantiser::bits)
        .def_property_readonly("full_scale", &quantiser::full_scale)
        .def_property_readonly("clipped", &quantiser::clipped,
                               "Samples since the last reset whose I or Q was out of range.");

    sample_kernel<rapp_amplifier>(
        module, "rapp_amplifier",
        "y = x / (1 + (|x| / saturation)^(2 smoothness))^(1 / (2 smoothness)).")
        .def(py::init<double, double>(), "saturation"_a, "smoothness"_a = 2.0)
        .def("set_saturation", &rapp_amplifier::set_saturation, "saturation"_a)
        .def("set_smoothness", &rapp_amplifier::set_smoothness, "smoothness"_a)
        .def_property_readonly("saturation", &rapp_amplifier::saturation)
        .def_property_readonly("smoothness", &rapp_amplifier::smoothness);
}

template <typename Kernel>
constexpr auto construct = [](const auto&... arguments) { return Kernel(arguments...); };

void bind_interference(py::module_& module)
{
    define_tone_methods(
        seeded_kernel<tone_interferer>(
            module, "tone_interferer",
            R"(y[n] = x[n] + sum over k of sqrt(powers[k]) a_k[n] exp(2 pi j (f_k n + drift n^2 / 2 + p_k)).

The `frequencies` f are in cycles per sample, and each draw moves them by up to `spread` either way.
The phases p are random. The envelope a is 1 or, with a `bandwidth`, Gaussian noise that fills it.)"),
        construct<tone_interferer>);
    define_impulse_methods(
        seeded_kernel<impulse_noise>(
            module, "impulse_noise",
            "Adds `length` samples of Gaussian noise of `power` at a random place in every "
            "`interval` samples."),
        construct<impulse_noise>);
    define_step_methods(
        seeded_kernel<gain_steps>(module, "gain_steps",
                                  "y = g x, where g jumps from step_db / 2 to -step_db / 2 or "
                                  "back, at a random place in every `interval` samples."),
        construct<gain_steps>);
}

void bind_measured(py::module_& module)
{
    define_measured_constructor(seeded_kernel<measured_channel>(
                                    module, "measured_channel",
                                    R"(A measured impulse response: y[n] = sum_k h_k(n) x[n - k].

taps: complex [taps], or [snapshots, taps] with `interval` samples between snapshots. h moves in a
straight line from each to the next, and runs backwards after the last. Sample 0 lies `start`
samples into the record or, if that is None, anywhere that the seed chooses.)"),
                                construct<measured_channel>)
        .def(
            "taps_at",
            [](const measured_channel& self, const array_like& times) {
                const array<double> when = to_array_1d<double>(times, "times");
                array<cfloat> taps = new_array<cfloat>(when.size(), self.length());
                for (py::ssize_t index = 0; index < when.size(); ++index) {
                    self.taps_at(when.at(index), taps.mutable_data(index));
                }
                return taps;
            },
            "times"_a, "h as [times, taps], at times in samples since the last reset.");
}

} // namespace

PYBIND11_MODULE(channel, module)
{
    bind_fading(module);
    bind_memoryless(module);
    bind_oscillators(module);
    bind_distortions(module);
    bind_interference(module);
    bind_measured(module);
}
