// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/waveform_lock.h>

#include <atomic>
#include <map>
#include <mutex>
#include <thread>

namespace gr::postofdm::kernel {

struct waveform_lock::queue {
    std::atomic<uint64_t> tickets = 0;
    std::atomic<uint64_t> served = 0;
    carrier_band band{0, 0};
};

std::shared_ptr<waveform_lock::queue> waveform_lock::queue_for(const waveform& shape)
{
    static std::mutex mutex;
    static std::map<const waveform*, std::weak_ptr<queue>> queues;
    const std::scoped_lock lock(mutex);
    for (auto entry = queues.begin(); entry != queues.end();) {
        entry = entry->second.expired() ? queues.erase(entry) : std::next(entry);
    }
    std::shared_ptr<queue> users = queues[&shape].lock();
    if (!users) {
        queues[&shape] = users = std::make_shared<queue>();
    }
    return users;
}

waveform_lock::waveform_lock(queue& users, waveform& shape, carrier_band band) : d_users(users)
{
    for (const uint64_t ticket = users.tickets++; users.served != ticket;) {
        std::this_thread::sleep_for(std::chrono::microseconds(20));
    }
    if (users.band.first != band.first || users.band.count != band.count) {
        try {
            shape.demodulator().set_band(band);
        } catch (...) {
            ++users.served;
            throw;
        }
        users.band = band;
    }
}

waveform_lock::~waveform_lock()
{
    ++d_users.served;
}

} // namespace gr::postofdm::kernel
