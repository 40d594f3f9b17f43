// SPDX-License-Identifier: GPL-3.0-or-later
#include "iio/transmit_gain.h"

#include <unistd.h>

namespace gr::postofdm {

transmit_gain::transmit_gain(std::vector<const iio_channel*> channels, int watchdog)
    : d_channels(std::move(channels)), d_watchdog(watchdog)
{
    apply();
}

transmit_gain::~transmit_gain()
{
    close(d_watchdog);
}

bool transmit_gain::set_gain(double gain_db)
{
    const std::scoped_lock lock(d_mutex);
    d_gain_db = gain_db;
    return apply();
}

bool transmit_gain::set_running(bool is_running)
{
    const std::scoped_lock lock(d_mutex);
    d_is_running = is_running;
    return apply();
}

bool transmit_gain::apply()
{
    tell_watchdog('1');
    bool is_taken = true;
    for (const iio_channel* channel : d_channels) {
        const double gain = d_is_running && channel == d_channels.front() ? d_gain_db : muted_db;
        is_taken = iio_channel_attr_write_double(channel, "hardwaregain", gain) >= 0 && is_taken;
    }
    if (is_taken && !d_is_running) {
        tell_watchdog('0');
    }
    return is_taken;
}

void transmit_gain::tell_watchdog(char state)
{
    // Without its watchdog, the board is still muted on every orderly way out.
    [[maybe_unused]] const ssize_t written = write(d_watchdog, &state, 1);
}

} // namespace gr::postofdm
