// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/air.h"
#include "soapy/converter.h"
#include "soapy/settings.h"

namespace gr::postofdm::simulated {

/**
 * Converter, gain and a queue of fixed-size buffers. As in many real radios, a buffer leaves only
 * once it is full, and what is still queued when the stream ends is lost. Without a
 * clock, a personality's queue is always full, however slow the computer.
 */
class transmitter
{
public:
    transmitter(const settings& given, const tuning& controls, std::shared_ptr<air> waves,
                std::atomic<uint64_t>& underflows);
    transmitter(const transmitter&) = delete;
    transmitter& operator=(const transmitter&) = delete;
    ~transmitter();

    /// Takes up to one buffer's worth, and returns the number taken: 0 if the queue stayed full.
    size_t write(const cfloat* samples, size_t count, bool ends_burst, clock::time_point deadline);

private:
    int64_t queue() const { return d_settings.queue_samples(outwards, d_rate); }
    void begin();
    bool wait_for_room(clock::time_point deadline);
    void send();
    int64_t silence_before_restart() const;

    const settings& d_settings;
    const tuning& d_tuning;
    std::shared_ptr<air> d_air;
    std::atomic<uint64_t>& d_underflows;
    converter d_converter;
    kernel::aligned_vector<cfloat> d_buffer;
    size_t d_filled = 0;
    double d_rate = 0;
    bool d_in_burst = false;
    double d_since_underflow = 0;
};

} // namespace gr::postofdm::simulated
