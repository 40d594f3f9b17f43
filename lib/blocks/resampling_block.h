// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/buffer_size.h"
#include "blocks/burst_ends.h"
#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <deque>
#include <mutex>
#include <utility>

namespace gr::postofdm {

/**
 * Runs a kernel::resampler, moves tags to their new places, and gives "burst_len" its new value. It
 * flushes a stream that ends and, if it `flushes_bursts`, each burst.
 */
template <typename Interface, typename Kernel>
class resampling_block : public with_room_for_bursts<Interface>
{
public:
    resampling_block(const std::string& name, Kernel kernel, bool flushes_bursts)
        : with_room_for_bursts<Interface>(name, io_signature::make(1, 1, sizeof(gr_complex)),
                                          io_signature::make(1, 1, sizeof(gr_complex))),
          d_kernel(std::move(kernel)), d_silence(d_kernel.half_length()),
          d_flushes_bursts(flushes_bursts)
    {
        this->set_tag_propagation_policy(block::TPP_DONT);
        this->set_relative_rate(1 / d_kernel.step());
    }

    bool start() override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.reset();
        d_tags.clear();
        d_taken = d_padding = 0;
        d_flushed = d_is_padding = false;
        d_bursts.reset();
        return Interface::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        required[0] = d_kernel.ready() || d_is_padding || owes_tail() ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        auto* out = static_cast<gr_complex*>(outputs[0]);
        if (available[0] == 0 && owes_tail()) {
            d_flushed = d_is_padding = true;
        }

        size_t taken = 0;
        size_t made = 0;
        while (made < static_cast<size_t>(room)) {
            if (d_kernel.ready()) {
                made += d_kernel.pull(out + made, std::min(room - made, place_tags(made)));
            } else if (d_is_padding) {
                pad();
            } else if (taken < static_cast<size_t>(available[0])) {
                taken += take(in, taken, available[0]);
            } else {
                break;
            }
        }
        this->consume_each(static_cast<int>(taken));
        return static_cast<int>(made);
    }

protected:
    std::mutex d_mutex;
    Kernel d_kernel;

private:
    bool owes_tail() const { return !d_flushed && stream_ends_with(*this, 0); }

    /// Gives the kernel what it can take of inputs `first` to `end`, and queues their tags.
    size_t take(const gr_complex* in, size_t first, size_t end)
    {
        const uint64_t offset = this->nitems_read(0) + first;
        const size_t count =
            d_bursts.span(*this, first, std::min(end - first, Kernel::least_room), d_new_tags);
        d_kernel.push(in + first, count);
        for (tag_t& tag : d_new_tags) {
            tag.offset += d_taken - offset;
            d_tags.push_back(tag);
        }
        d_taken += count;
        d_is_padding = d_flushes_bursts && d_bursts.at(offset + count);
        return count;
    }

    /// Pushes silence until all outputs so far are out, and then takes it back.
    void pad()
    {
        if (d_padding < d_silence.size()) {
            d_padding += d_kernel.push(d_silence.data(), d_silence.size() - d_padding);
        } else {
            d_kernel.retract(std::exchange(d_padding, 0));
            d_is_padding = false;
        }
    }

    /// Tags output `index` of this call. Returns a number of outputs that cannot pass the next tag.
    size_t place_tags(size_t index)
    {
        const uint64_t now = d_kernel.input_time();
        for (; !d_tags.empty() && d_tags.front().offset <= now; d_tags.pop_front()) {
            tag_t& tag = d_tags.front();
            if (const auto length = burst_length(tag)) {
                const uint64_t outputs = d_kernel.outputs_before(tag.offset + *length);
                tag.value = pmt::from_long(static_cast<long>(outputs));
            }
            tag.offset = this->nitems_written(0) + index;
            this->add_item_tag(0, tag);
        }
        return d_tags.empty() ? SIZE_MAX : d_kernel.outputs_before(d_tags.front().offset);
    }

    std::vector<gr_complex> d_silence;
    bool d_flushes_bursts;
    burst_ends d_bursts;
    std::vector<tag_t> d_new_tags;
    std::deque<tag_t> d_tags; ///< Their offsets are in the kernel's time.
    uint64_t d_taken = 0;
    size_t d_padding = 0;
    bool d_is_padding = false;
    bool d_flushed = false;
};

} // namespace gr::postofdm
