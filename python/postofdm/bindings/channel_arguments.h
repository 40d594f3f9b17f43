// SPDX-License-Identifier: GPL-3.0-or-later
// Arguments that the channel's kernels and blocks share.
#pragma once

#include "arrays.h"

#include <gnuradio/postofdm/channel/fading_channel.h>
#include <gnuradio/postofdm/channel/interference.h>
#include <gnuradio/postofdm/channel/measured_channel.h>

namespace gr::postofdm::bindings {

struct seed_hint {
    static constexpr auto name = py::detail::const_name("int");
};
using seed_like = hinted<seed_hint>;

/// A seed from any Python or numpy integer, with a ValueError where pybind11 would list overloads.
inline uint64_t to_seed(const py::handle& seed)
{
    const auto number = py::reinterpret_steal<py::object>(PyNumber_Index(seed.ptr()));
    const uint64_t value = number ? PyLong_AsUnsignedLongLong(number.ptr()) : 0;
    if (PyErr_Occurred() != nullptr) {
        PyErr_Clear();
        kernel::require(false, "seed", std::string(py::repr(seed)),
                        "a whole number from 0 to 2**64 - 1");
    }
    return value;
}

/// Binds a constructor `make(delays, powers, doppler, seed, options)` of a fading channel.
template <typename Class, typename Make>
void define_fading_constructor(Class& bound, Make make)
{
    using namespace py::literals;
    const kernel::fading_options usual;
    bound.def(py::init([make](const array_like& delays, const array_like& powers, double doppler,
                              const seed_like& seed, const std::string& doppler_spectrum,
                              const array_like& k_factors, double los_doppler, int64_t tx_antennas,
                              int64_t rx_antennas) {
                  const array<double> ratios = to_array<double>(k_factors, "k_factors");
                  require_shape(ratios.ndim() <= 1, ratios, "k_factors", "a number or a list");
                  return make(to_vector<double>(delays, "delays"),
                              to_vector<double>(powers, "powers"), doppler, to_seed(seed),
                              kernel::fading_options{doppler_spectrum,
                                                     {ratios.data(), ratios.data() + ratios.size()},
                                                     los_doppler,
                                                     to_int(tx_antennas, "tx_antennas"),
                                                     to_int(rx_antennas, "rx_antennas")});
              }),
              "delays"_a, "powers"_a, "doppler"_a, "seed"_a = 0, py::kw_only(),
              "doppler_spectrum"_a = usual.doppler_spectrum, "k_factors"_a = py::tuple(),
              "los_doppler"_a = usual.los_doppler, "tx_antennas"_a = usual.tx_antennas,
              "rx_antennas"_a = usual.rx_antennas);
}

/// Binds a constructor that hands a new measured_channel kernel to `make`.
template <typename Class, typename Make>
Class define_measured_constructor(Class bound, Make make)
{
    using namespace py::literals;
    return bound.def(py::init([make](const array_like& taps, double interval, const seed_like& seed,
                                     std::optional<double> start) {
                         const auto given = to_array<kernel::cfloat>(taps, "taps");
                         require_shape(given.ndim() == 1 || given.ndim() == 2, given, "taps",
                                       "(taps,) or (snapshots, taps)");
                         return make(kernel::measured_channel(
                             {given.data(), given.data() + given.size()},
                             given.shape(given.ndim() - 1), interval, to_seed(seed), start));
                     }),
                     "taps"_a, "interval"_a = 1.0, "seed"_a = 0, "start"_a = py::none());
}

/// Binds the constructor `make(frequencies, powers, seed, options)` and the setters of tones.
template <typename Class, typename Make>
void define_tone_methods(Class bound, Make make)
{
    using namespace py::literals;
    using tones = typename Class::type;
    bound
        .def(py::init([make](const array_like& frequencies, const array_like& powers,
                             const seed_like& seed, double bandwidth, double drift, double spread) {
                 return make(to_vector<double>(frequencies, "frequencies"),
                             to_vector<double>(powers, "powers"), to_seed(seed),
                             kernel::tone_options{bandwidth, drift, spread});
             }),
             "frequencies"_a, "powers"_a, "seed"_a = 0, py::kw_only(), "bandwidth"_a = 0.0,
             "drift"_a = 0.0, "spread"_a = 0.0)
        .def(
            "set_frequencies",
            [](tones& self, const array_like& frequencies) {
                self.set_frequencies(to_vector<double>(frequencies, "frequencies"));
            },
            "frequencies"_a)
        .def(
            "set_powers",
            [](tones& self, const array_like& powers) {
                self.set_powers(to_vector<double>(powers, "powers"));
            },
            "powers"_a)
        .def("set_bandwidth", &tones::set_bandwidth, "bandwidth"_a)
        .def("set_drift", &tones::set_drift, "drift"_a);
}

/// Binds the constructor `make(power, length, interval, seed)` and the setter of impulses.
template <typename Class, typename Make>
void define_impulse_methods(Class bound, Make make)
{
    using namespace py::literals;
    bound
        .def(
            py::init([make](double power, int64_t length, int64_t interval, const seed_like& seed) {
                return make(power, to_size(length, "length"), to_size(interval, "interval"),
                            to_seed(seed));
            }),
            "power"_a, "length"_a, "interval"_a, "seed"_a = 0)
        .def("set_power", &Class::type::set_power, "power"_a);
}

/// Binds the constructor `make(step_db, interval, seed)` and the setter of gain steps.
template <typename Class, typename Make>
void define_step_methods(Class bound, Make make)
{
    using namespace py::literals;
    bound
        .def(py::init([make](double step_db, int64_t interval, const seed_like& seed) {
                 return make(step_db, to_size(interval, "interval"), to_seed(seed));
             }),
             "step_db"_a, "interval"_a, "seed"_a = 0)
        .def("set_step_db", &Class::type::set_step_db, "step_db"_a);
}

} // namespace gr::postofdm::bindings
