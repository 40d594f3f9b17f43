// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/clock_offset.h>

#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/postofdm/channel/clock_offset.h>

#include <algorithm>
#include <array>
#include <deque>
#include <mutex>

namespace gr::postofdm {
namespace {

class clock_offset_impl : public clock_offset
{
public:
    explicit clock_offset_impl(double ppm)
        : clock_offset("clock_offset", io_signature::make(1, 1, sizeof(gr_complex)),
                       io_signature::make(1, 1, sizeof(gr_complex))),
          d_kernel(ppm)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_ppm(double ppm) override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.set_ppm(ppm);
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
            const std::array<gr_complex, kernel::clock_offset::lookahead> silence{};
            d_kernel.push(silence.data(), silence.size());
            d_flushed = true;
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
        consume_each(static_cast<int>(taken));
        return static_cast<int>(made);
    }

private:
    bool owes_tail() const { return !d_flushed && stream_ends_with(*this, 0); }

    /// Gives the kernel what it can take of inputs `first` to `end`, and queues their tags.
    size_t take(const gr_complex* in, size_t first, size_t end)
    {
        if (d_flushed) { // The flowgraph is being run again.
            d_kernel.reset();
            d_tags.clear();
            d_taken = 0;
            d_flushed = false;
        }
        const size_t count = d_kernel.push(in + first, end - first);
        get_tags_in_window(d_new_tags, 0, first, first + count);
        for (tag_t& tag : d_new_tags) {
            tag.offset += d_taken - (nitems_read(0) + first);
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
            d_tags.front().offset = nitems_written(0) + index;
            add_item_tag(0, d_tags.front());
        }
        return d_tags.empty() ? SIZE_MAX : (d_tags.front().offset - now + 1) / 2;
    }

    std::mutex d_mutex;
    kernel::clock_offset d_kernel;
    std::vector<tag_t> d_new_tags;
    std::deque<tag_t> d_tags; ///< Their offsets are in the kernel's time.
    uint64_t d_taken = 0;
    bool d_flushed = false;
};

} // namespace

clock_offset::sptr clock_offset::make(double ppm)
{
    return gnuradio::make_block_sptr<clock_offset_impl>(ppm);
}

} // namespace gr::postofdm
