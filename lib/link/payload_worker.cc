// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/payload_worker.h>

#include <utility>

namespace gr::postofdm::kernel {

payload_worker::payload_worker(burst_format format)
    : d_format(std::move(format)), d_demodulator(d_format), d_thread([this] { run(); })
{
}

payload_worker::~payload_worker()
{
    {
        const std::scoped_lock lock(d_mutex);
        d_quitting = true;
    }
    d_changed.notify_all();
    d_thread.join();
}

void payload_worker::start(const cfloat* burst, const payload_job& job)
{
    d_samples.assign(burst, burst + job.extent);
    d_job = job;
    {
        const std::scoped_lock lock(d_mutex);
        d_busy = true;
    }
    d_changed.notify_all();
}

bool payload_worker::wait_for(std::chrono::microseconds patience)
{
    std::unique_lock lock(d_mutex);
    return !d_busy ||
           (patience.count() > 0 && d_changed.wait_for(lock, patience, [this] { return !d_busy; }));
}

const received_burst& payload_worker::take()
{
    std::unique_lock lock(d_mutex);
    d_changed.wait(lock, [this] { return !d_busy; });
    if (d_failure) {
        std::rethrow_exception(std::exchange(d_failure, nullptr));
    }
    return *d_result;
}

void payload_worker::run()
{
    std::unique_lock lock(d_mutex);
    while (true) {
        d_changed.wait(lock, [this] { return d_busy || d_quitting; });
        if (d_quitting) {
            return;
        }
        lock.unlock();
        try {
            d_result = d_demodulator.read_payload(d_samples.data(), *d_job);
        } catch (...) {
            d_failure = std::current_exception();
        }
        lock.lock();
        d_busy = false;
        d_changed.notify_all();
    }
}

} // namespace gr::postofdm::kernel
