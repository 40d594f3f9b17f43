// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <string>

namespace gr::postofdm::simulated {

using kernel::cfloat;
using clock = std::chrono::steady_clock;

/// In real time, sample n is on the air n / rate seconds after the clock's epoch, in any process.
int64_t sample_now(double rate);
/// Sleeps until `sample` is on the air. Returns false if `deadline` came first.
bool wait_for_sample(int64_t sample, double rate, clock::time_point deadline);

/**
 * What one transmitter radiates, or has queued: a ring of samples with silence before and after.
 *
 * Radios without a clock go in lockstep: the receiver asks for samples, and the transmitter keeps
 * just ahead of it. Neither waits for one that is not there.
 */
class air
{
public:
    /// The deepest queues, in samples, whose contents the ring can hold.
    static constexpr int64_t deepest_queue_out = int64_t{1} << 23;
    static constexpr int64_t deepest_queue_in = int64_t{1} << 22;
    /// Only a receiver in lockstep takes a role.
    enum class role { transmitter, receiver };

    /// An air that only this object knows.
    air();
    /// The air that this user's processes share under `name`. It lasts while any of them has it.
    explicit air(const std::string& name);
    air(const air&) = delete;
    air& operator=(const air&) = delete;
    ~air();

    bool is_shared() const { return d_file >= 0; }
    /// Returns false if another has that role.
    bool join(role mine);
    void leave(role mine);

    /// Makes room for a transmitter's queue. Throws std::system_error if there is none.
    void reserve(int64_t queue);
    /// Starts a signal at sample `first`, and forgets the one before.
    void begin(double rate, int64_t first, double ppm);
    void set_frequency(double frequency) { d_memory->frequency = frequency; }
    /// Null `samples` are zeros.
    void append(const cfloat* samples, int64_t count);
    /// Takes back the samples from `sample` on.
    void cut(int64_t sample) { d_memory->end = std::min(sample, end()); }

    /// 0 until a signal has begun.
    double rate() const { return d_memory->rate; }
    double frequency() const { return d_memory->frequency; }
    double ppm() const { return d_memory->ppm; }
    int64_t end() const { return d_memory->end; }
    void read(int64_t first, int64_t count, cfloat* out) const;

    /// In lockstep, the end of what the receiver has asked for, and of what has left the queue.
    int64_t wanted() const { return d_memory->wanted; }
    int64_t sent() const { return d_memory->sent; }
    void report_sent(int64_t end);
    /// Waits until the receiver has asked for `sample`, or has gone. False at the deadline.
    bool wait_until_wanted(int64_t sample, clock::time_point deadline);
    /// Asks for the samples up to `end`, and waits for them or for the transmitter to go.
    bool wait_until_sent(int64_t end, clock::time_point deadline);

private:
    /// For the buffers that the two ends are working on.
    static constexpr int64_t spare_room = int64_t{1} << 19;

    /// All zeros is an empty air. Only `ring_size` samples of the ring have memory behind them.
    struct memory {
        std::atomic<double> rate;
        std::atomic<double> frequency;
        std::atomic<double> ppm;
        std::atomic<int64_t> first;
        std::atomic<int64_t> end;
        std::atomic<int64_t> wanted;
        std::atomic<int64_t> sent;
        std::atomic<int64_t> ring_size;
        std::atomic<uint32_t> changes;
        cfloat ring[deepest_queue_out + deepest_queue_in + spare_room];
    };

    void map(int flags);
    void allocate(int64_t ring_size);
    [[noreturn]] void fail(int error);
    void release();
    bool has(role other) const;
    void announce_change();
    bool wait_until(const std::function<bool()>& holds, clock::time_point deadline);

    std::string d_name;
    int d_file = -1;
    memory* d_memory = nullptr;
    /// The roles taken through this object.
    std::array<std::atomic<bool>, 2> d_roles{};
};

} // namespace gr::postofdm::simulated
