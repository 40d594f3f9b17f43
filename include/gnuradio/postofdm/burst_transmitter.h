// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm {

/**
 * Turns each byte PDU on the message port "pdus" into a burst, followed by `gap` zeros.
 *
 * The first sample of each burst has the tag "burst_len", which counts the gap too. Between bursts
 * the block gives no samples. A message that is not a PDU of 1 to 8192 bytes is logged and dropped.
 * So is a PDU that finds the queue full, but only the first of these is logged.
 *
 * A PDU's keys "constellation" and "code_rate" choose its mode. Its other keys become tags on the
 * burst's first sample.
 */
class burst_transmitter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_transmitter>;

    static constexpr size_t default_queue_bytes = size_t{16} << 20;

    /**
     * The block takes over the format's waveform, which nothing else may then use. `max_papr_db`
     * limits each burst's peak power over its mean. `queue_bytes` bounds the memory of the PDUs
     * that wait to be sent, of which each costs 64 bytes more than its payload.
     */
    static sptr make(const kernel::burst_format& format, kernel::payload_mode mode, size_t gap = 0,
                     std::optional<double> max_papr_db = std::nullopt,
                     size_t queue_bytes = default_queue_bytes);

    /// The mode holds for what is given later, and the rest from the next burst on. Like make(),
    /// they refuse a mode that the format lacks.
    virtual void set_format(const kernel::burst_format& format, kernel::payload_mode mode) = 0;
    virtual void set_mode(kernel::payload_mode mode) = 0;
    virtual void set_max_papr_db(std::optional<double> max_papr_db) = 0;

    /**
     * Queues a payload from any thread. Unlike the port it waits while 64 are queued, which keeps a
     * fast sender's memory flat. Returns false, and drops the payload, once the block has stopped.
     */
    bool send(std::vector<uint8_t> payload) { return send(std::move(payload), "", ""); }
    /// The same in a mode of its own. An empty name stands for the block's.
    virtual bool send(std::vector<uint8_t> payload, const std::string& constellation,
                      const std::string& code_rate) = 0;
    /// Ends the stream after the payloads given so far. The message PMT_EOF does the same.
    virtual void finish() = 0;

    /// The messages dropped so far, for any reason.
    virtual uint64_t rejected() const = 0;
    /// Those of them that found the queue full.
    virtual uint64_t overflows() const = 0;
};

} // namespace gr::postofdm
