// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/burst_receiver.h>

#include "blocks/buffer_size.h"
#include "blocks/burst_ends.h"
#include "blocks/incoming_packet.h"
#include "blocks/run_state.h"
#include "blocks/stream_end.h"
#include <gnuradio/postofdm/dsp/require.h>

#include <deque>

namespace gr::postofdm {
namespace {

kernel::receiver_statistics operator+(const kernel::receiver_statistics& a,
                                      const kernel::receiver_statistics& b)
{
    return {a.samples + b.samples,
            a.detections + b.detections,
            a.header_failures + b.header_failures,
            a.unsupported_headers + b.unsupported_headers,
            a.crc_failures + b.crc_failures,
            a.packets + b.packets};
}

struct tuned_receiver {
    tuned_receiver(const kernel::burst_format& format, double rate,
                   const std::vector<kernel::burst_format>& worker_formats)
        : bursts(format, worker_formats),
          sample_rate(kernel::require_range("sample_rate", rate, 1e-3, 1e12))
    {
    }

    kernel::burst_receiver bursts;
    double sample_rate;
};

class burst_receiver_impl : public with_room_for_bursts<burst_receiver>
{
public:
    burst_receiver_impl(const kernel::burst_format& format, double sample_rate,
                        const std::vector<kernel::burst_format>& worker_formats)
        : gr::block("burst_receiver", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(0, 1, sizeof(gr_complex))),
          d_current(std::make_unique<tuned_receiver>(format, sample_rate, worker_formats)),
          d_handler([this](const kernel::received_burst& burst) { deliver(burst); })
    {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(d_port);
        message_port_register_out(d_failed_port);
    }

    void set_format(const kernel::burst_format& format, double sample_rate,
                    const std::vector<kernel::burst_format>& worker_formats) override
    {
        auto next = std::make_unique<tuned_receiver>(format, sample_rate, worker_formats);
        const gr::thread::scoped_lock lock(d_mutex);
        d_next.swap(next);
    }

    kernel::receiver_statistics statistics() const override
    {
        const gr::thread::scoped_lock lock(d_mutex);
        return d_statistics;
    }

    void collect_packets(bool failed) override
    {
        const gr::thread::scoped_lock lock(d_mutex);
        d_collects = true;
        d_collects_failed = failed;
    }

    std::optional<packet> receive(double timeout) override
    {
        const auto deadline =
            run_state::clock::now() +
            std::chrono::duration<double>(kernel::require_range("timeout", timeout, 0, 1e9));
        gr::thread::scoped_lock lock(d_mutex);
        if (!d_collects) {
            throw std::invalid_argument(
                "receive() needs collect_packets() before the flowgraph starts");
        }
        // A stop becomes final with time alone, so this looks again now and then.
        while (d_packets.empty() && !d_run.is_final()) {
            const std::chrono::duration<double, std::micro> left =
                deadline - run_state::clock::now();
            if (left.count() <= 0) {
                break;
            }
            d_changed.timed_wait(lock, boost::posix_time::microseconds(
                                           static_cast<int64_t>(std::min(left.count(), 5e4))));
        }
        if (d_packets.empty()) {
            return std::nullopt;
        }
        packet next = std::move(d_packets.front());
        d_packets.pop_front();
        d_changed.notify_all();
        return next;
    }

    bool ended() const override
    {
        gr::thread::scoped_lock lock(d_mutex);
        while (d_packets.empty() && d_run.is_about_to_tell()) {
            d_changed.timed_wait(lock, boost::posix_time::milliseconds(10));
        }
        return d_packets.empty() && d_run.is_final();
    }

    bool start() override
    {
        // unlock() calls this too, and since it empties the buffers, a new stream begins then as
        // well.
        d_current->bursts.reset();
        d_origin = 0;
        d_held = 0;
        d_bursts.reset();
        d_flushed = false;
        d_gives_cells = detail()->noutputs() > 0;
        d_cells.clear();
        d_cells_sent = 0;
        const gr::thread::scoped_lock lock(d_mutex);
        d_run.start();
        d_changed.notify_all();
        return block::start();
    }

    bool stop() override
    {
        const gr::thread::scoped_lock lock(d_mutex);
        d_run.stop(d_flushed || (detail() && detail()->done()));
        d_changed.notify_all();
        return with_large_buffers::stop();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = !d_cells.empty() || d_decoding || upstream_is_done(*this) ? 0 : d_held + 1;
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (d_cells.empty()) {
            if (d_flushed) {
                return WORK_DONE;
            }
            wait_for_room();
            read(static_cast<const gr_complex*>(input_items[0]), ninput_items[0]);
        }
        if (d_cells.empty()) {
            return d_flushed ? WORK_DONE : 0;
        }
        const size_t count = std::min<size_t>(noutput_items, d_cells.size() - d_cells_sent);
        std::copy_n(&d_cells[d_cells_sent], count, static_cast<gr_complex*>(output_items[0]));
        d_cells_sent += count;
        if (d_cells_sent == d_cells.size()) {
            d_cells.clear();
            d_cells_sent = 0;
        }
        return static_cast<int>(count);
    }

private:
    static constexpr size_t most_waiting = 256;
    static constexpr int poll_microseconds = 100;

    /// Boost's condition variable is an interruption point, so stop() ends the wait.
    void wait_for_room()
    {
        gr::thread::scoped_lock lock(d_mutex);
        d_changed.wait(lock, [this] { return d_packets.size() < most_waiting; });
    }

    void take_next_format()
    {
        gr::thread::scoped_lock lock(d_mutex);
        std::unique_ptr<tuned_receiver> next = std::move(d_next);
        lock.unlock();
        if (next) {
            d_current->bursts.flush(d_handler);
            d_earlier = d_earlier + d_current->bursts.statistics();
            d_origin = static_cast<int64_t>(nitems_read(0)) + d_held;
            d_current = std::move(next);
        }
    }

    void decode(const gr_complex* in, int offered)
    {
        take_next_format();
        for (size_t done = d_held; done < static_cast<size_t>(offered);) {
            const size_t count = d_bursts.span(*this, done, offered - done, d_tags);
            d_current->bursts.push(in + done, count, d_handler);
            done += count;
            if (d_bursts.at(nitems_read(0) + done)) {
                d_current->bursts.pause(d_handler);
            }
        }
        if (d_flushed) {
            d_current->bursts.flush(d_handler);
        }
        // Nothing else would wake this block for the workers' packets, so it polls while they work.
        const std::chrono::microseconds patience(offered > d_held ? 0 : poll_microseconds);
        d_decoding = d_current->bursts.collect(d_handler, patience);
    }

    void read(const gr_complex* in, int offered)
    {
        d_flushed = stream_ends_with(*this, offered);
        try {
            decode(in, offered);
        } catch (const std::exception& error) {
            // A user's own waveform or code may throw.
            d_logger->error("dropping the samples in hand: {}", error.what());
            d_current->bursts.reset();
            d_origin = static_cast<int64_t>(nitems_read(0)) + offered;
            d_decoding = false;
        }
        // The scheduler ends a sink unasked once its input is empty, so one item, though already
        // read, stays in the buffer until the stream has been flushed.
        d_held = d_flushed ? 0 : std::min(offered, 1);
        consume_each(offered - d_held);
        const gr::thread::scoped_lock lock(d_mutex);
        d_statistics = d_earlier + d_current->bursts.statistics();
    }

    void deliver(const kernel::received_burst& burst)
    {
        if (d_gives_cells) {
            add_item_tag(0, nitems_written(0) + d_cells.size(), burst_length_key(),
                         pmt::from_long(static_cast<long>(burst.cell_count)));
            d_cells.insert(d_cells.end(), burst.cells, burst.cells + burst.cell_count);
        }
        const pmt::pmt_t& port = burst.crc_ok ? d_port : d_failed_port;
        const bool has_listener = !pmt::is_null(message_subscribers(port));
        packet found = to_packet(burst, d_origin, d_current->sample_rate);
        const pmt::pmt_t pdu = has_listener ? to_pdu(found) : pmt::PMT_NIL;
        {
            // Whoever gets the packet finds it counted.
            const gr::thread::scoped_lock lock(d_mutex);
            d_statistics = d_earlier + d_current->bursts.statistics();
            if (d_collects && (burst.crc_ok || d_collects_failed)) {
                d_packets.push_back(std::move(found));
                d_changed.notify_all();
            }
        }
        if (has_listener) {
            message_port_pub(port, pdu);
        }
    }

    const pmt::pmt_t d_port = pmt::mp("pdus");
    const pmt::pmt_t d_failed_port = pmt::mp("failed");
    std::unique_ptr<tuned_receiver> d_current;
    // Where the current format took over, and what those before it counted.
    int64_t d_origin = 0;
    kernel::receiver_statistics d_earlier;
    kernel::burst_receiver::burst_handler d_handler;
    burst_ends d_bursts;
    std::vector<tag_t> d_tags;
    int d_held = 0;
    bool d_flushed = false;
    bool d_decoding = false;
    bool d_gives_cells = false;
    std::vector<gr_complex> d_cells;
    size_t d_cells_sent = 0;

    // Shared with other threads.
    mutable gr::thread::mutex d_mutex;
    mutable gr::thread::condition_variable d_changed;
    kernel::receiver_statistics d_statistics;
    std::unique_ptr<tuned_receiver> d_next;
    std::deque<packet> d_packets;
    bool d_collects = false;
    bool d_collects_failed = false;
    mutable run_state d_run;
};

} // namespace

burst_receiver::sptr burst_receiver::make(const kernel::burst_format& format, double sample_rate,
                                          const std::vector<kernel::burst_format>& worker_formats)
{
    return gnuradio::make_block_sptr<burst_receiver_impl>(format, sample_rate, worker_formats);
}

} // namespace gr::postofdm
