// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"
#include "channel_arguments.h"

#include <gnuradio/postofdm/awgn_channel.h>
#include <gnuradio/postofdm/carrier_offset.h>
#include <gnuradio/postofdm/clock_offset.h>
#include <gnuradio/postofdm/dc_offset.h>
#include <gnuradio/postofdm/fading_channel.h>
#include <gnuradio/postofdm/gain_steps.h>
#include <gnuradio/postofdm/iid_rayleigh_channel.h>
#include <gnuradio/postofdm/impulse_noise.h>
#include <gnuradio/postofdm/iq_imbalance.h>
#include <gnuradio/postofdm/measured_channel.h>
#include <gnuradio/postofdm/phase_noise.h>
#include <gnuradio/postofdm/quantiser.h>
#include <gnuradio/postofdm/rapp_amplifier.h>
#include <gnuradio/postofdm/tone_interferer.h>

namespace {

using namespace gr::postofdm;
using namespace bindings;
using namespace py::literals;

template <typename Block>
auto seeded_constructor()
{
    return py::init(
        [](double value, const seed_like& seed) { return Block::make(value, to_seed(seed)); });
}

} // namespace

PYBIND11_MODULE(channel_blocks, module)
{
    block_class<fading_channel> fading(
        module, "fading_channel",
        "kernel.fading_channel with one port for each antenna, and with its latency removed.");
    define_fading_constructor(fading, &fading_channel::make);
    fading.def("set_doppler", &fading_channel::set_doppler, "doppler"_a);

    sync_block_class<awgn_channel>(module, "awgn_channel",
                                   "Adds white Gaussian noise of `noise_var` per complex sample.")
        .def(seeded_constructor<awgn_channel>(), "noise_var"_a, "seed"_a = 0)
        .def("set_noise_var", &awgn_channel::set_noise_var, "noise_var"_a);

    sync_block_class<iid_rayleigh_channel>(
        module, "iid_rayleigh_channel",
        "Gives each cell its own Rayleigh gain, or erases it. Optional output 1 has the gains.")
        .def(seeded_constructor<iid_rayleigh_channel>(), "erasures"_a = 0.0, "seed"_a = 0)
        .def("set_erasures", &iid_rayleigh_channel::set_erasures, "erasures"_a);

    sync_block_class<carrier_offset>(
        module, "carrier_offset",
        "Shifts the signal by `frequency` cycles per sample, starting at `phase` radians.")
        .def(py::init(&carrier_offset::make), "frequency"_a, "phase"_a = 0.0)
        .def("set_frequency", &carrier_offset::set_frequency, "frequency"_a);

    block_class<clock_offset>(module, "clock_offset", "Resamples as y[m] = x(m (1 + ppm 1e-6)).")
        .def(py::init(&clock_offset::make), "ppm"_a)
        .def("set_ppm", &clock_offset::set_ppm, "ppm"_a);

    sync_block_class<phase_noise>(
        module, "phase_noise",
        "Turns the phase by a random walk; `linewidth` is in cycles per sample.")
        .def(seeded_constructor<phase_noise>(), "linewidth"_a, "seed"_a = 0)
        .def("set_linewidth", &phase_noise::set_linewidth, "linewidth"_a);

    sync_block_class<iq_imbalance>(
        module, "iq_imbalance", "Gives the Q branch a gain and a phase error against the I branch.")
        .def(py::init(&iq_imbalance::make), "gain_db"_a, "phase_deg"_a)
        .def("set_gain_db", &iq_imbalance::set_gain_db, "gain_db"_a)
        .def("set_phase_deg", &iq_imbalance::set_phase_deg, "phase_deg"_a);

    sync_block_class<dc_offset>(module, "dc_offset", "Adds a complex constant to each sample.")
        .def(py::init(&dc_offset::make), "offset"_a)
        .def("set_offset", &dc_offset::set_offset, "offset"_a);

    sync_block_class<quantiser>(module, "quantiser",
                                "Rounds and clips I and Q as a two's-complement converter does.")
        .def(py::init([](int64_t bits, double full_scale) {
                 return quantiser::make(to_int(bits, "bits"), full_scale);
             }),
             "bits"_a, "full_scale"_a = 1.0)
        .def(
            "set_bits", [](quantiser& self, int64_t bits) { self.set_bits(to_int(bits, "bits")); },
            "bits"_a)
        .def("set_full_scale", &quantiser::set_full_scale, "full_scale"_a)
        .def("clipped", &quantiser::clipped, "The samples so far whose I or Q was out of range.");

    sync_block_class<rapp_amplifier>(
        module, "rapp_amplifier", "Compresses the amplitude towards `saturation` by Rapp's model.")
        .def(py::init(&rapp_amplifier::make), "saturation"_a, "smoothness"_a = 2.0)
        .def("set_saturation", &rapp_amplifier::set_saturation, "saturation"_a)
        .def("set_smoothness", &rapp_amplifier::set_smoothness, "smoothness"_a);

    define_tone_methods(sync_block_class<tone_interferer>(
                            module, "tone_interferer",
                            "Adds tones or narrow bands of noise, as kernel.tone_interferer does."),
                        &tone_interferer::make);
    define_impulse_methods(
        sync_block_class<impulse_noise>(module, "impulse_noise",
                                        "Adds short pulses, as kernel.impulse_noise does."),
        &impulse_noise::make);
    define_step_methods(
        sync_block_class<gain_steps>(module, "gain_steps",
                                     "Steps the gain up and down, as kernel.gain_steps does."),
        &gain_steps::make);
    define_measured_constructor(
        sync_block_class<measured_channel>(
            module, "measured_channel",
            "Replays a measured impulse response, as kernel.measured_channel does."),
        &measured_channel::make);
}
