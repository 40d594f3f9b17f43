// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fading_channel.h>

#include "blocks/stream_end.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <mutex>

namespace gr::postofdm {
namespace {

class fading_channel_impl : public fading_channel
{
public:
    explicit fading_channel_impl(kernel::fading_channel channel)
        : fading_channel("fading_channel", ports(channel.tx_antennas()),
                         ports(channel.rx_antennas())),
          d_kernel(std::move(channel)), d_silence(d_kernel.latency()), d_in(d_kernel.tx_antennas()),
          d_out(d_kernel.rx_antennas())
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
        d_owed = 0;
        return block::start();
    }

    void forecast(int /*room*/, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), owes_tail() ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        size_t count = std::min(room, *std::min_element(available.begin(), available.end()));
        const bool flushing = count == 0 && owes_tail();
        if (flushing) {
            count = std::min<size_t>(room, d_early + d_owed);
        }
        if (d_early > 0) {
            count = std::min(count, d_early);
        }

        std::transform(inputs.begin(), inputs.end(), d_in.begin(), [&](const void* in) {
            return flushing ? d_silence.data() : static_cast<const gr_complex*>(in);
        });
        std::transform(outputs.begin(), outputs.end(), d_out.begin(),
                       [](void* out) { return static_cast<gr_complex*>(out); });
        d_kernel.apply(d_in.data(), count, d_out.data());

        if (!flushing) {
            copy_first_antenna_tags(count);
            consume_each(static_cast<int>(count));
            d_owed += count;
        }
        const size_t made = d_early > 0 ? 0 : count;
        d_early -= count - made;
        d_owed -= made;
        return static_cast<int>(made);
    }

private:
    static io_signature::sptr ports(size_t count)
    {
        return io_signature::make(static_cast<int>(count), static_cast<int>(count),
                                  sizeof(gr_complex));
    }

    bool owes_tail() const { return d_owed > 0 && stream_ends_with(*this, 0); }

    /// Bursts are tagged alike on every antenna, and each tag should arrive once.
    void copy_first_antenna_tags(size_t count)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        for (tag_t& tag : d_tags) {
            tag.offset += nitems_written(0) + d_owed - nitems_read(0);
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
    std::vector<tag_t> d_tags;
    size_t d_early = 0; ///< Outputs to drop, as they precede the first input.
    size_t d_owed = 0;  ///< Samples consumed but not yet produced.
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
