// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/gains.h"
#include "soapy/interference.h"

#include <gnuradio/postofdm/channel/fading_channel.h>

#include <atomic>
#include <map>
#include <optional>

namespace gr::postofdm::simulated {

/// SoapySDR's directions.
inline constexpr int outwards = 0;
inline constexpr int inwards = 1;
inline constexpr double usual_ppm = 2;
inline constexpr double highest_rate = 61.44e6;

/// The device arguments, which docs/simulated-radios.md lists. Times are in seconds.
struct settings {
    /// Throws std::invalid_argument for an unknown key or a wrong value.
    explicit settings(const std::map<std::string, std::string>& arguments);

    /// The samples that may wait in one direction.
    int64_t queue_samples(int direction, double rate) const;
    /// Null if there are no paths.
    std::unique_ptr<kernel::fading_channel> fading(double rate) const;

    /// With the rates, buffer and queues that the arguments give it.
    personality radio;
    bool is_plain;
    bool realtime;
    /// Empty for a radio that shares no air.
    std::string air_name;
    double queue;
    std::optional<double> ppm;
    double noise_var;
    uint64_t seed;
    std::vector<double> delays;
    std::vector<double> powers;
    double doppler;
    kernel::fading_options fading_options;
    interference_settings interferers;
    double overflow_every;
    double underflow_every;
};

/// The controls of one direction. Any thread may turn them while samples flow.
struct tuning {
    tuning(const personality& radio, int direction)
        : gain(radio.paths.at(direction), radio.echoes_gains)
    {
    }

    std::atomic<double> rate{7.68e6};
    std::atomic<double> frequency{915e6};
    std::atomic<double> bandwidth{0};
    std::atomic<size_t> antenna{0};
    gains gain;
};

} // namespace gr::postofdm::simulated
