// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/lockstep.h"
#include "soapy/settings.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm::simulated {

/**
 * Converter, gain and a queue of fixed-size buffers. As in many real radios, a buffer leaves only
 * once it is full, and what is still queued when the stream ends is lost.
 */
class transmitter
{
public:
    transmitter(const settings& given, const tuning& controls, std::shared_ptr<medium> path,
                std::atomic<uint64_t>& underflows);
    transmitter(const transmitter&) = delete;
    transmitter& operator=(const transmitter&) = delete;
    ~transmitter();

    /// Takes up to one buffer's worth, and returns the number taken: 0 if the queue stayed full.
    size_t write(const cfloat* samples, size_t count, bool ends_burst, clock::time_point deadline);

private:
    bool wait_for_room(clock::time_point deadline);
    void send();

    const settings& d_settings;
    const tuning& d_tuning;
    std::shared_ptr<medium> d_medium;
    air& d_air;
    std::atomic<uint64_t>& d_underflows;
    kernel::quantiser d_converter{converter_bits};
    kernel::aligned_vector<cfloat> d_buffer;
    size_t d_filled = 0;
    double d_rate = 0;
    bool d_in_burst = false;
    double d_since_underflow = 0;
};

} // namespace gr::postofdm::simulated
