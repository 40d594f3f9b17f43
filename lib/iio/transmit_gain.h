// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <iio.h>

#include <mutex>
#include <vector>

namespace gr::postofdm {

/**
 * An AD9361's transmit gain, which is at its lowest whenever no flowgraph runs.
 *
 * This is C++ because a flowgraph may stop when Python cannot be called: while it exits, or after
 * it has dropped its objects.
 */
class transmit_gain
{
public:
    static constexpr double muted_db = -89.75;

    /// The first of `channels` transmits, and the others stay muted. `watchdog` is a descriptor,
    /// which this takes over. It gets '1' before the gain goes up, and '0' once it is down again.
    transmit_gain(std::vector<const iio_channel*> channels, int watchdog);
    transmit_gain(const transmit_gain&) = delete;
    transmit_gain& operator=(const transmit_gain&) = delete;
    ~transmit_gain();

    /// Both return whether the board took the change.
    bool set_gain(double gain_db);
    bool set_running(bool is_running);

private:
    bool apply();
    void tell_watchdog(char state);

    std::vector<const iio_channel*> d_channels;
    int d_watchdog;
    std::mutex d_mutex;
    double d_gain_db = muted_db;
    bool d_is_running = false;
};

} // namespace gr::postofdm
