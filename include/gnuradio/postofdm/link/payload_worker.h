// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_demodulator.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace gr::postofdm::kernel {

/// A thread that demodulates one payload at a time. One other thread calls all of this.
class payload_worker
{
public:
    /// Takes over the format's waveform.
    explicit payload_worker(burst_format format);
    payload_worker(const payload_worker&) = delete;
    payload_worker& operator=(const payload_worker&) = delete;
    ~payload_worker();

    const burst_format& format() const { return d_format; }

    /// Copies the burst, which starts at `burst`, and sets to work. The last must have been taken.
    void start(const cfloat* burst, const payload_job& job);
    /// Whether the work is done, or gets done in that time.
    bool wait_for(std::chrono::microseconds patience);
    /// Waits for the result, which is valid until the next start().
    const received_burst& take();

private:
    void run();

    burst_format d_format;
    burst_demodulator d_demodulator;
    aligned_vector<cfloat> d_samples;
    std::optional<payload_job> d_job;
    std::optional<received_burst> d_result;
    std::exception_ptr d_failure;

    std::mutex d_mutex;
    std::condition_variable d_changed;
    bool d_busy = false;
    bool d_quitting = false;
    std::thread d_thread;
};

} // namespace gr::postofdm::kernel
