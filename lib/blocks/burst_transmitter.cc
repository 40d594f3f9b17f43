// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/burst_transmitter.h>

#include "blocks/buffer_size.h"
#include "blocks/outgoing_packet.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/link/burst_transmitter.h>

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace gr::postofdm {
namespace {

class burst_transmitter_impl : public with_large_buffers<burst_transmitter>
{
public:
    burst_transmitter_impl(const kernel::burst_format& format, kernel::payload_mode mode,
                           size_t gap, std::optional<double> max_papr_db, size_t queue_bytes)
        : gr::block("burst_transmitter", io_signature::make(0, 0, 0),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_gap(kernel::require_range("gap", gap, 0, 1e9)),
          d_queue_bytes(kernel::require_range("queue_bytes", queue_bytes, 1, 1e12)),
          d_kernel(std::make_shared<kernel::burst_transmitter>(format, max_papr_db)), d_mode(mode),
          d_inbox_mode(mode), d_max_papr_db(max_papr_db)
    {
        require_mode(*d_kernel, mode);
        make_room();
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { handle(message); });
    }

    void set_format(const kernel::burst_format& format, kernel::payload_mode mode) override
    {
        auto next = std::make_shared<kernel::burst_transmitter>(format);
        require_mode(*next, mode);
        const std::scoped_lock lock(d_mutex);
        d_kernel.swap(next);
        change_mode(mode);
    }

    void set_mode(kernel::payload_mode mode) override
    {
        const std::scoped_lock lock(d_mutex);
        require_mode(*d_kernel, mode);
        change_mode(mode);
    }

    void set_max_papr_db(std::optional<double> max_papr_db) override
    {
        if (max_papr_db) {
            kernel::peak_reducer::checked(*max_papr_db);
        }
        const std::scoped_lock lock(d_mutex);
        d_max_papr_db = max_papr_db;
    }

    bool send(std::vector<uint8_t> payload, const std::string& constellation,
              const std::string& code_rate) override
    {
        std::unique_lock lock(d_mutex);
        outgoing_packet packet{std::move(payload), d_mode};
        packet.choose_mode(constellation, code_rate, d_kernel->format());
        d_kernel->length(packet.payload.size(), packet.mode); // Throws if it cannot be sent.
        d_room.wait(lock,
                    [this] { return d_state != state::running || d_queue.size() < most_queued; });
        if (d_state == state::stopped) {
            return false;
        }
        enqueue(std::move(packet), lock);
        return true;
    }

    /// Takes a connected block's PDUs at once: GNU Radio's own queue has no bound, and nothing
    /// empties it while this block is stopped.
    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        if (pmt::eq(port, d_port) && !pmt::is_eof_object(message)) {
            take(message, d_mode);
        } else {
            block::post(port, message);
        }
    }

    void finish() override { _post(d_port, pmt::PMT_EOF); }
    uint64_t rejected() const override { return d_rejected; }
    uint64_t overflows() const override { return d_overflows; }

    bool start() override
    {
        d_burst_left = d_gap_left = 0;
        enter(state::running);
        return block::start();
    }

    bool stop() override
    {
        enter(state::stopped);
        return with_large_buffers::stop();
    }

    int general_work(int noutput_items, gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        auto* out = static_cast<gr_complex*>(output_items[0]);
        const size_t room = noutput_items;
        size_t done = 0;
        while (done < room && (d_burst_left + d_gap_left > 0 || begin_burst(done))) {
            const size_t samples = std::min(d_burst_left, room - done);
            std::copy_n(d_burst.data() + d_burst_length - d_burst_left, samples, out + done);
            d_burst_left -= samples;
            done += samples;
            const size_t zeros = std::min(d_gap_left, room - done);
            std::fill_n(out + done, zeros, gr_complex{});
            d_gap_left -= zeros;
            done += zeros;
        }
        if (done == 0 && std::exchange(d_finishing, false)) {
            return WORK_DONE;
        }
        return static_cast<int>(done);
    }

private:
    enum class state { fresh, running, stopped };
    static constexpr size_t most_queued = 64;

    /// Throws unless the transmitter can send even one byte in this mode.
    static void require_mode(const kernel::burst_transmitter& transmitter,
                             kernel::payload_mode mode)
    {
        transmitter.length(1, mode);
    }

    /// PDUs may still lie in GNU Radio's own queue, so the change takes its place behind them.
    void change_mode(kernel::payload_mode mode)
    {
        d_mode = mode;
        make_room();
        d_mode_changes.push_back(mode);
        _post(d_port, d_mode_change);
    }

    /// A tagged-stream block behind this one needs a whole burst in the buffer, with its gap.
    void make_room()
    {
        const kernel::burst_format& format = d_kernel->format();
        const size_t burst = format.length(format.rows(kernel::largest_payload_bytes, d_mode));
        ask_for_buffers(static_cast<long>(std::min(burst + d_gap, kernel::longest_burst) + 1));
    }

    void enter(state next)
    {
        const std::scoped_lock lock(d_mutex);
        d_state = next;
        d_room.notify_all();
    }

    void reject(const char* reason)
    {
        ++d_rejected;
        d_logger->warn("dropping a message: {}", reason);
    }

    void handle(const pmt::pmt_t& message)
    {
        if (pmt::eq(message, d_mode_change)) {
            const std::scoped_lock lock(d_mutex);
            d_inbox_mode = d_mode_changes.front();
            d_mode_changes.pop_front();
        } else if (pmt::is_eof_object(message)) {
            d_finishing = true;
        } else if (!pmt::eq(message, d_wake_up)) {
            take(message, d_inbox_mode);
        }
    }

    /// `mode` is read under the lock.
    void take(const pmt::pmt_t& message, const kernel::payload_mode& mode)
    {
        const pmt::pmt_t bytes = pmt::is_pair(message) ? pmt::cdr(message) : message;
        if (!pmt::is_u8vector(bytes)) {
            reject("it is not a PDU of bytes");
            return;
        }
        const size_t size = pmt::length(bytes);
        if (size == 0 || size > kernel::largest_payload_bytes) {
            reject("its payload is not of 1 to 8192 bytes");
            return;
        }
        std::unique_lock lock(d_mutex);
        outgoing_packet packet{pmt::u8vector_elements(bytes), mode};
        try {
            packet.read_keys(pmt::is_pair(message) ? pmt::car(message) : pmt::PMT_NIL,
                             d_kernel->format());
        } catch (const std::invalid_argument& error) {
            reject(error.what());
            return;
        }
        if (d_queue.empty() || d_queued_bytes + packet.memory() <= d_queue_bytes) {
            enqueue(std::move(packet), lock);
            return;
        }
        lock.unlock();
        ++d_rejected;
        if (d_overflows++ == 0) {
            d_logger->warn("PDUs arrive faster than their bursts leave, and the queue of {} bytes "
                           "is full: dropping what does not fit. overflows() counts these, and "
                           "send() waits for room instead",
                           d_queue_bytes);
        }
    }

    /// Releases the lock, and wakes the block if it had nothing to send.
    void enqueue(outgoing_packet packet, std::unique_lock<std::mutex>& lock)
    {
        const bool was_idle = d_queue.empty();
        d_queued_bytes += packet.memory();
        d_queue.push_back(std::move(packet));
        lock.unlock();
        if (was_idle) {
            _post(d_port, d_wake_up);
        }
    }

    /// Makes the next queued burst, which starts `done` items into this call's output.
    bool begin_burst(size_t done)
    {
        for (std::unique_lock lock(d_mutex); !d_queue.empty(); lock.lock()) {
            outgoing_packet packet = std::move(d_queue.front());
            // A new format may lack the mode that the block had.
            if (!packet.has_own_mode && d_kernel->format().why_refused(packet.mode) != nullptr) {
                packet.mode = d_mode;
            }
            const auto transmitter = d_kernel;
            const std::optional<double> max_papr_db = d_max_papr_db;
            d_queue.pop_front();
            d_queued_bytes -= packet.memory();
            // Waking the sender for each packet would cost more than making its burst.
            if (d_queue.size() == most_queued / 2) {
                d_room.notify_all();
            }
            lock.unlock();
            try {
                const std::vector<uint8_t>& payload = packet.payload;
                d_burst_length = transmitter->length(payload.size(), packet.mode);
                kernel::grow(d_burst, d_burst_length);
                transmitter->set_max_papr_db(max_papr_db);
                transmitter->transmit(payload.data(), payload.size(), packet.mode, d_burst.data());
            } catch (const std::exception& error) {
                reject(error.what());
                continue;
            }
            d_burst_left = d_burst_length;
            d_gap_left = d_gap;
            add_item_tag(0, nitems_written(0) + done, burst_length_key(),
                         pmt::from_long(static_cast<long>(d_burst_length + d_gap)));
            for (const auto& [key, value] : packet.tags) {
                add_item_tag(0, nitems_written(0) + done, key, value);
            }
            return true;
        }
        return false;
    }

    const pmt::pmt_t d_port = pmt::mp("pdus");
    const pmt::pmt_t d_wake_up = pmt::cons(pmt::PMT_NIL, pmt::PMT_NIL);
    const pmt::pmt_t d_mode_change = pmt::cons(pmt::PMT_NIL, pmt::PMT_NIL);
    size_t d_gap;
    size_t d_queue_bytes;
    std::atomic<uint64_t> d_rejected{0};
    std::atomic<uint64_t> d_overflows{0};

    // Shared with the callers of send() and the setters.
    std::mutex d_mutex;
    std::condition_variable d_room;
    std::deque<outgoing_packet> d_queue;
    size_t d_queued_bytes = 0;
    std::shared_ptr<kernel::burst_transmitter> d_kernel;
    kernel::payload_mode d_mode;
    /// The mode as it was when the oldest message in GNU Radio's queue came, and those set since.
    kernel::payload_mode d_inbox_mode;
    std::deque<kernel::payload_mode> d_mode_changes;
    std::optional<double> d_max_papr_db;
    state d_state = state::fresh;

    kernel::aligned_vector<gr_complex> d_burst;
    size_t d_burst_length = 0;
    size_t d_burst_left = 0;
    size_t d_gap_left = 0;
    bool d_finishing = false;
};

} // namespace

burst_transmitter::sptr burst_transmitter::make(const kernel::burst_format& format,
                                                kernel::payload_mode mode, size_t gap,
                                                std::optional<double> max_papr_db,
                                                size_t queue_bytes)
{
    return gnuradio::make_block_sptr<burst_transmitter_impl>(format, mode, gap, max_papr_db,
                                                             queue_bytes);
}

} // namespace gr::postofdm
