// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fading_channel.h>

#include "blocks/buffer_size.h"
#include "blocks/burst_ends.h"
#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <mutex>

namespace gr::postofdm {
namespace {

class fading_channel_impl : public with_room_for_bursts<fading_channel>
{
public:
    explicit fading_channel_impl(kernel::fading_channel channel)
        : with_large_buffers("fading_channel", ports(channel.tx_antennas()),
                             ports(channel.rx_antennas())),
          d_kernel(std::move(channel)), d_silence(d_kernel.latency()), d_in(d_kernel.tx_antennas()),
          d_out(d_kernel.rx_antennas()), d_tails(d_out.size(), d_silence)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_doppler(double doppler) override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.set_doppler(doppler);
    }

    bool start() override
    {
        d_early = d_kernel.latency();
        d_tail_left = 0;
        d_bursts.reset();
        return block::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), d_tail_left > 0 || owes_tail() ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        size_t count = std::min(room, *std::min_element(available.begin(), available.end()));
        if (count == 0 && owes_tail()) {
            make_tail();
        }
        if (d_tail_left > 0) {
            return give_tail(room, outputs);
        }

        count = d_bursts.span(*this, 0, d_early > 0 ? std::min(count, d_early) : count, d_tags);
        std::transform(inputs.begin(), inputs.end(), d_in.begin(),
                       [](const void* in) { return static_cast<const gr_complex*>(in); });
        std::transform(outputs.begin(), outputs.end(), d_out.begin(),
                       [](void* out) { return static_cast<gr_complex*>(out); });
        d_kernel.apply(d_in.data(), count, d_out.data());
        copy_tags();
        const size_t made = d_early > 0 ? 0 : count;
        d_early -= count - made;
        if (d_bursts.at(nitems_read(0) + count)) {
            make_tail();
        }
        consume_each(static_cast<int>(count));
        return static_cast<int>(made);
    }

private:
    static io_signature::sptr ports(size_t count)
    {
        return io_signature::make(static_cast<int>(count), static_cast<int>(count),
                                  sizeof(gr_complex));
    }

    /// The samples consumed but not yet produced.
    size_t owed() const { return d_kernel.latency() - d_early; }
    bool owes_tail() const { return owed() > 0 && stream_ends_with(*this, 0); }

    /// Works out what is owed as if silence followed. What the true sequel makes of it is dropped.
    void make_tail()
    {
        std::fill(d_in.begin(), d_in.end(), d_silence.data());
        std::transform(d_tails.begin(), d_tails.end(), d_out.begin(),
                       [](std::vector<gr_complex>& tail) { return tail.data(); });
        d_kernel.preview(d_in.data(), d_silence.size(), d_out.data());
        d_tail_left = owed();
        d_early = d_kernel.latency();
    }

    int give_tail(size_t room, gr_vector_void_star& outputs)
    {
        const size_t count = std::min(room, d_tail_left);
        for (size_t port = 0; port < outputs.size(); ++port) {
            std::copy_n(d_tails[port].data() + d_silence.size() - d_tail_left, count,
                        static_cast<gr_complex*>(outputs[port]));
        }
        d_tail_left -= count;
        return static_cast<int>(count);
    }

    /// Those of the first antenna: bursts are tagged alike on all, and each tag should arrive once.
    void copy_tags()
    {
        for (tag_t& tag : d_tags) {
            tag.offset += nitems_written(0) + owed() - nitems_read(0);
            for (size_t port = 0; port < d_out.size(); ++port) {
                add_item_tag(port, tag);
            }
        }
    }

    std::mutex d_mutex;
    kernel::fading_channel d_kernel;
    const std::vector<gr_complex> d_silence;
    std::vector<const gr_complex*> d_in;
    std::vector<gr_complex*> d_out;
    std::vector<std::vector<gr_complex>> d_tails;
    size_t d_tail_left = 0;
    burst_ends d_bursts;
    std::vector<tag_t> d_tags;
    size_t d_early = 0; ///< Outputs to drop, as they precede the first input or were given already.
};

} // namespace

fading_channel::sptr fading_channel::make(const std::vector<double>& delays,
                                          const std::vector<double>& powers, double doppler,
                                          uint64_t seed, const kernel::fading_options& options)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(
        kernel::fading_channel(delays, powers, doppler, seed, options));
}

} // namespace gr::postofdm
