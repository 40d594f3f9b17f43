// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_detector.h>
#include <gnuradio/postofdm/link/payload_pool.h>
#include <gnuradio/postofdm/link/sample_window.h>

#include <functional>

namespace gr::postofdm::kernel {

/// Counts since construction. Each detection ends in exactly one of the other counts of bursts.
struct receiver_statistics {
    uint64_t samples = 0;
    /// Preambles found.
    uint64_t detections = 0;
    /// Headers whose CRC failed.
    uint64_t header_failures = 0;
    /// Sound headers with a version, length or mode that this release cannot take.
    uint64_t unsupported_headers = 0;
    /// Payloads whose CRC failed.
    uint64_t crc_failures = 0;
    uint64_t packets = 0;
};

/**
 * Finds and decodes the bursts in a stream, knowing nothing but their format. What it gives does
 * not depend on how the stream is cut. Its buffers grow to the longest burst that it has met.
 *
 * With workers, payloads are decoded on their threads, and handled in their order by a later call.
 * The search runs ahead as if they were good, and goes back if one turns out to hide another burst.
 */
class burst_receiver
{
public:
    /// Called for every burst with a usable header, whether or not its payload's CRC holds.
    using burst_handler = std::function<void(const received_burst&)>;

    /// Each of `worker_formats` is a format like the first, with a waveform of its own.
    explicit burst_receiver(burst_format format,
                            const std::vector<burst_format>& worker_formats = {});
    burst_receiver(const burst_receiver&) = delete;
    burst_receiver& operator=(const burst_receiver&) = delete;

    const burst_format& format() const { return d_format; }
    receiver_statistics statistics() const;
    burst_demodulator& demodulator() { return d_demodulator; }

    void push(const cfloat* samples, size_t count, const burst_handler& handle);
    /// Handles what the workers finish, for up to `patience` each. True if they have more.
    bool collect(const burst_handler& handle, std::chrono::microseconds patience);
    /// Handles all that the workers have.
    void drain(const burst_handler& handle);
    /// The stream may pause here. A payload that lacks only its last echoes is tried without them.
    void pause(const burst_handler& handle);
    /// Ends the stream as if silence followed, and resets.
    void flush(const burst_handler& handle);
    /// Starts a new stream at position 0. The statistics stay.
    void reset();

private:
    enum class stage { search, synchronise, header, payload };

    /// All that the search carries from one burst to the next.
    struct search_state {
        /// Where the detector's next frame starts.
        int64_t frame = 0;
        std::optional<burst_timing> timing;
        dc_tracker dc;
        uint64_t detections = 0;
        uint64_t header_failures = 0;
        uint64_t unsupported_headers = 0;
    };

    void append(const cfloat* samples, size_t count, const burst_handler& handle);
    void advance(const burst_handler& handle);
    /// Each of these returns false if it has to wait for more samples.
    bool search();
    bool synchronise();
    bool read_header();
    bool read_payload(const burst_handler& handle);
    bool has(int64_t first, size_t count) const
    {
        return first + static_cast<int64_t>(count) <= d_stream.end();
    }
    void search_from(int64_t position);
    /// Searches on from that many samples into the current burst's body.
    void search_after(size_t body);
    /// Searches on from the current burst's last rows if it `is_whole`, or else from its first.
    void search_after_payload(bool is_whole);
    const search_state& oldest_state() const;
    void finish(const received_burst& burst, const burst_handler& handle);
    void finish_oldest(const burst_handler& handle);

    burst_format d_format;
    burst_detector d_detector;
    preamble_sync d_sync;
    burst_demodulator d_demodulator;
    size_t d_history;
    sample_window d_stream;
    uint64_t d_samples = 0;
    uint64_t d_crc_failures = 0;
    uint64_t d_packets = 0;

    payload_pool d_pool;
    /// The search as it stood at each pending payload, oldest first.
    std::vector<search_state> d_pending;
    /// Where it went on after the newest.
    int64_t d_resumed = 0;

    search_state d_search;
    stage d_stage = stage::search;
    int64_t d_core = 0;
    double d_coarse_frequency = 0;
    std::optional<payload_mode> d_mode;
    size_t d_bytes = 0;
    size_t d_rows = 0;
};

} // namespace gr::postofdm::kernel
