// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/burst_padder.h>

#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <atomic>
#include <chrono>

namespace gr::postofdm {
namespace {

/// The most samples that have waited in a sink which plays them at a known rate.
class queue_gauge
{
public:
    /// A `sample_rate` of 0 measures nothing.
    explicit queue_gauge(double sample_rate) : d_rate(sample_rate) {}

    void reset() { d_waiting = d_deepest = 0; }

    void add(uint64_t samples)
    {
        const auto now = std::chrono::steady_clock::now();
        const double played = d_rate * std::chrono::duration<double>(now - d_then).count();
        d_waiting = std::max(0.0, d_waiting - played) + static_cast<double>(samples);
        d_deepest = std::max(d_deepest, d_waiting);
        d_then = now;
    }

    uint64_t depth() const
    {
        return d_rate > 0 ? static_cast<uint64_t>(d_deepest + d_rate * start_up_seconds) : 0;
    }

private:
    /// A radio may begin to play this much later than it gets its first samples.
    static constexpr double start_up_seconds = 0.1;

    double d_rate;
    double d_waiting = 0;
    double d_deepest = 0;
    std::chrono::steady_clock::time_point d_then;
};

class burst_padder_impl : public burst_padder
{
public:
    burst_padder_impl(size_t lead, size_t tail, const std::string& length_tag, double sample_rate)
        : burst_padder("burst_padder", io_signature::make(1, 1, sizeof(gr_complex)),
                       io_signature::make(1, 1, sizeof(gr_complex))),
          d_lead(kernel::require_range("lead", lead, 0, 1e12)),
          d_tail(kernel::require_range("tail", tail, 0, 1e12)), d_length_key(pmt::mp(length_tag)),
          d_queue(kernel::require_range("sample_rate", sample_rate, 0, 1e12))
    {
        kernel::require(!length_tag.empty(), "length_tag", "empty", "a name such as burst_len");
        set_tag_propagation_policy(TPP_DONT);
    }

    uint64_t samples() const override { return d_samples; }
    bool ended() const override { return d_ended; }

    bool start() override
    {
        d_burst_end = 0;
        d_tail_given = 0;
        d_queue.reset();
        d_ended = false;
        d_samples = 0;
        return block::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        required[0] = nitems_read(0) < d_burst_end && !upstream_is_done(*this) ? 1 : 0;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        auto* out = static_cast<gr_complex*>(outputs[0]);
        uint64_t count = room;
        if (d_samples < d_lead) {
            count = std::min(count, d_lead - d_samples);
        } else if (available[0] > 0) {
            return pass(static_cast<const gr_complex*>(inputs[0]), std::min(room, available[0]),
                        out);
        } else if (stream_ends_with(*this, 0)) {
            const uint64_t tail = std::max(d_tail, d_queue.depth());
            if (d_tail_given >= tail) {
                d_ended = true;
                return WORK_DONE;
            }
            count = std::min(count, tail - d_tail_given);
            d_tail_given += count;
        } else if (nitems_read(0) < d_burst_end) {
            return 0;
        }
        std::fill_n(out, count, gr_complex{});
        return given(static_cast<int>(count));
    }

private:
    int pass(const gr_complex* in, int count, gr_complex* out)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        for (tag_t& tag : d_tags) {
            if (pmt::eq(tag.key, d_length_key) && pmt::is_integer(tag.value)) {
                d_burst_end = tag.offset + std::max(0L, pmt::to_long(tag.value));
            }
            tag.offset += nitems_written(0) - nitems_read(0);
            add_item_tag(0, tag);
        }
        std::copy_n(in, count, out);
        consume_each(count);
        return given(count);
    }

    int given(int count)
    {
        d_samples += count;
        d_queue.add(count);
        return count;
    }

    uint64_t d_lead;
    uint64_t d_tail;
    pmt::pmt_t d_length_key;
    queue_gauge d_queue;
    std::vector<tag_t> d_tags;
    uint64_t d_burst_end = 0; ///< On the input.
    uint64_t d_tail_given = 0;
    std::atomic<uint64_t> d_samples{0};
    std::atomic<bool> d_ended{false};
};

} // namespace

burst_padder::sptr burst_padder::make(size_t lead, size_t tail, const std::string& length_tag,
                                      double sample_rate)
{
    return gnuradio::make_block_sptr<burst_padder_impl>(lead, tail, length_tag, sample_rate);
}

} // namespace gr::postofdm
