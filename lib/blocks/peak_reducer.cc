// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/peak_reducer.h>

#include "blocks/buffer_size.h"
#include "blocks/burst_ends.h"
#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/postofdm/waveform/peak_reducer.h>

#include <mutex>

namespace gr::postofdm {
namespace {

class peak_reducer_impl : public with_room_for_bursts<peak_reducer>
{
public:
    peak_reducer_impl(double max_papr_db, size_t fft_size, const std::vector<int>& carriers)
        : gr::block("peak_reducer", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_kernel(max_papr_db, fft_size, carriers),
          d_step(std::max(16 * fft_size, 8 * d_kernel.reach()))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_max_papr_db(double max_papr_db) override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.set_max_papr_db(max_papr_db);
    }

    bool start() override
    {
        d_window.clear();
        d_window.reserve(2 * d_step);
        d_sent = d_ready = d_first = 0;
        d_bursts.reset();
        return block::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        required[0] = d_ready > 0 || owes_tail() ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        if (d_ready == 0 && available[0] > 0) {
            take(static_cast<const gr_complex*>(inputs[0]), available[0]);
        } else if (d_ready == 0 && owes_tail()) {
            finish_burst();
        }
        const size_t count = std::min<size_t>(room, d_ready - d_sent);
        std::copy_n(d_window.data() + d_sent, count, static_cast<gr_complex*>(outputs[0]));
        d_sent += count;
        if (d_sent == d_ready) {
            d_window.erase(d_window.begin(), d_window.begin() + static_cast<ptrdiff_t>(d_sent));
            d_sent = d_ready = 0;
        }
        return static_cast<int>(count);
    }

private:
    bool owes_tail() const { return !d_window.empty() && stream_ends_with(*this, 0); }

    void take(const gr_complex* in, size_t count)
    {
        const uint64_t offset = nitems_read(0);
        count = std::min(count, 2 * d_step - d_window.size());
        count = d_bursts.span(*this, 0, count, d_tags);
        for (tag_t& tag : d_tags) {
            tag.offset += nitems_written(0) + d_window.size() - offset;
            add_item_tag(0, tag);
        }
        d_window.insert(d_window.end(), in, in + count);
        consume_each(static_cast<int>(count));
        if (d_bursts.at(offset + count)) {
            finish_burst();
        } else if (d_window.size() == 2 * d_step) {
            // The next step's pulses reach back, and so it looks over the end of this one again.
            const size_t reach = d_kernel.reach();
            d_kernel.reduce_part(d_window.data(), d_window.size(), d_first, d_step + 2 * reach);
            d_ready = d_step;
            d_first = reach;
        }
    }

    void finish_burst()
    {
        d_kernel.reduce_part(d_window.data(), d_window.size(), d_first, d_window.size());
        d_ready = d_window.size();
        d_first = 0;
    }

    std::mutex d_mutex;
    kernel::peak_reducer d_kernel;
    /// The window moves by this many samples. As many again are held, for a steadier mean.
    size_t d_step;
    burst_ends d_bursts;
    std::vector<tag_t> d_tags;
    std::vector<gr_complex> d_window;
    size_t d_first = 0; ///< The window's peaks before this sample are dealt with.
    size_t d_ready = 0; ///< Its samples that will not change again.
    size_t d_sent = 0;
};

} // namespace

peak_reducer::sptr peak_reducer::make(double max_papr_db, size_t fft_size,
                                      const std::vector<int>& carriers)
{
    return gnuradio::make_block_sptr<peak_reducer_impl>(max_papr_db, fft_size, carriers);
}

} // namespace gr::postofdm
