// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/channel/interference.h>

#include <optional>

namespace gr::postofdm::simulated {

using kernel::cfloat;

/// In hertz and seconds. Powers are those at the converter, with unity gain.
struct interference_settings {
    std::vector<double> tone_powers;
    /// Empty for tones at random.
    std::vector<double> tone_frequencies;
    double tone_bandwidth = 0;
    double tone_drift = 0;
    double impulse_power = 0;
    double impulse_length = 0;
    double impulse_rate = 0;
    double leak_power = 0;
    double gain_step_db = 0;
    double gain_step_rate = 0;
};

/// What a receiver meets besides the signal and its own noise, at one sample rate.
class interference
{
public:
    interference() = default;
    interference(const interference_settings& given, double rate, uint64_t seed);

    void apply(cfloat* samples, size_t count);
    /// The receiver's noise passes its gain control too, so this is a step of its own.
    void step_gain(cfloat* samples, size_t count);

private:
    std::optional<kernel::tone_interferer> d_tones;
    std::optional<kernel::impulse_noise> d_impulses;
    std::optional<kernel::gain_steps> d_steps;
};

} // namespace gr::postofdm::simulated
