// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <deque>
#include <mutex>

namespace gr::postofdm {

/// Runs a kernel::resampler, moves tags to their new places, and flushes a stream that ends.
template <typename Interface, typename Kernel>
class resampling_block : public Interface
{
public:
    resampling_block(const std::string& name, Kernel kernel)
        : Interface(name, io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_kernel(std::move(kernel))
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
        d_flushed = false;
        return Interface::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        required[0] = d_kernel.ready() || owes_tail() ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        auto* out = static_cast<gr_complex*>(outputs[0]);
        if (available[0] == 0 && !d_kernel.ready() && owes_tail()) {
            const std::vector<gr_complex> silence(d_kernel.half_length());
            d_padding += d_kernel.push(silence.data(), silence.size() - d_padding);
            d_flushed = d_padding == silence.size();
        }

        size_t taken = 0;
        size_t made = 0;
        while (made < static_cast<size_t>(room)) {
            if (d_kernel.ready()) {
                made += d_kernel.pull(out + made, std::min(room - made, place_tags(made)));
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
        const size_t count = d_kernel.push(in + first, end - first);
        this->get_tags_in_window(d_new_tags, 0, first, first + count);
        for (tag_t& tag : d_new_tags) {
            tag.offset += d_taken - (this->nitems_read(0) + first);
            d_tags.push_back(tag);
        }
        d_taken += count;
        return count;
    }

    /// Tags output `index` of this call. Returns a number of outputs that cannot pass the next tag.
    size_t place_tags(size_t index)
    {
        const uint64_t now = d_kernel.input_time();
        for (; !d_tags.empty() && d_tags.front().offset <= now; d_tags.pop_front()) {
            d_tags.front().offset = this->nitems_written(0) + index;
            this->add_item_tag(0, d_tags.front());
        }
        if (d_tags.empty()) {
            return SIZE_MAX;
        }
        return 1 + static_cast<size_t>((d_tags.front().offset - now - 1) / d_kernel.step());
    }

    std::vector<tag_t> d_new_tags;
    std::deque<tag_t> d_tags; ///< Their offsets are in the kernel's time.
    uint64_t d_taken = 0;
    size_t d_padding = 0;
    bool d_flushed = false;
};

} // namespace gr::postofdm
