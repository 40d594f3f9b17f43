// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/channel/fading_channel.h>

#include <atomic>
#include <cmath>
#include <map>

namespace gr::postofdm::simulated {

inline constexpr int converter_bits = 12;
inline constexpr double lowest_rate = 100e3;
inline constexpr double highest_rate = 61.44e6;
inline constexpr double highest_gain = 60;
/// With this gain at both ends, a signal arrives at the level at which it left.
inline constexpr double unity_gain = highest_gain / 2;

/// The device arguments, which docs/radios.md lists. Times are in seconds.
struct settings {
    /// Throws std::invalid_argument for an unknown key or a wrong value.
    explicit settings(const std::map<std::string, std::string>& arguments);

    /// The samples that may wait in one direction.
    int64_t queue_samples(double rate) const;
    /// Null if there are no paths.
    std::unique_ptr<kernel::fading_channel> fading(double rate) const;

    bool realtime;
    std::string air_name;
    size_t buffer;
    double queue;
    std::vector<double> rates; ///< Empty for any rate.
    double ppm;
    double noise_var;
    uint64_t seed;
    std::vector<double> delays;
    std::vector<double> powers;
    double doppler;
    kernel::fading_options fading_options;
    double overflow_every;
    double underflow_every;
};

/// The controls of one direction. Any thread may turn them while samples flow.
struct tuning {
    float amplitude() const { return static_cast<float>(std::pow(10, (gain - unity_gain) / 20)); }

    std::atomic<double> rate{7.68e6};
    std::atomic<double> frequency{915e6};
    std::atomic<double> gain{unity_gain};
};

} // namespace gr::postofdm::simulated
