// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

/**
 * The sole use of a waveform's working state, from construction to destruction. Transmitters and
 * receivers that share a waveform take one for each burst. A lone user neither waits nor locks.
 */
class waveform_lock
{
public:
    struct queue;

    /// The one queue of all who use `shape`.
    static std::shared_ptr<queue> queue_for(const waveform& shape);

    /// Waits for those who came earlier, and limits the waveform's receiver to `band`.
    waveform_lock(queue& users, waveform& shape, carrier_band band);
    waveform_lock(const waveform_lock&) = delete;
    waveform_lock& operator=(const waveform_lock&) = delete;
    ~waveform_lock();

private:
    queue& d_users;
};

} // namespace gr::postofdm::kernel
