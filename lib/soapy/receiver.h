// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/air.h"
#include "soapy/converter.h"
#include "soapy/settings.h"

#include <gnuradio/postofdm/channel/front_end.h>
#include <gnuradio/postofdm/channel/memoryless.h>
#include <gnuradio/postofdm/channel/resampler.h>

namespace gr::postofdm::simulated {

/// Sample clock, fading, tuning error, interference, noise, gain and converter, one fixed-size
/// buffer at a time.
class receiver
{
public:
    enum class outcome { ready, timeout, overflow };

    receiver(const settings& given, const tuning& controls, std::shared_ptr<air> waves);
    receiver(const receiver&) = delete;
    receiver& operator=(const receiver&) = delete;
    ~receiver();

    /// Waits until there are samples to take. An overflow is told once, where the gap is.
    outcome prepare(clock::time_point deadline, std::atomic<bool>& overflow_wanted);
    /// Gives up to `room` samples of the current buffer, and returns their number.
    size_t take(cfloat* out, size_t room);

private:
    double ppm() const;
    void follow_rates();
    int64_t air_samples(size_t outputs) const;
    void listen();
    void distort();

    const settings& d_settings;
    const tuning& d_tuning;
    std::shared_ptr<air> d_air;
    double d_rate = 0;
    double d_air_rate = 0;
    double d_ppm = 0;
    int64_t d_position = 0;
    double d_since_overflow = 0;

    std::unique_ptr<kernel::resampler> d_clock;
    std::unique_ptr<kernel::fading_channel> d_fading;
    kernel::carrier_offset d_mixer{0};
    kernel::awgn_channel d_noise;
    interference d_interference;
    converter d_converter;
    kernel::aligned_vector<cfloat> d_heard;
    kernel::aligned_vector<cfloat> d_buffer;
    size_t d_left = 0;
};

} // namespace gr::postofdm::simulated
