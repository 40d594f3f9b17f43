// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/radio_monitor.h>

#include <gnuradio/io_signature.h>
#include <gnuradio/postofdm/dsp/reductions.h>

#include <algorithm>
#include <atomic>

namespace gr::postofdm {
namespace {

class radio_monitor_impl : public radio_monitor
{
public:
    radio_monitor_impl()
        : radio_monitor("radio_monitor", io_signature::make(1, 1, sizeof(gr_complex)),
                        io_signature::make(0, 0, 0))
    {
    }

    uint64_t samples() const override { return d_samples; }
    uint64_t clipped() const override { return d_clipped; }
    uint64_t gaps() const override { return d_gaps; }
    void expect_tags_until(uint64_t sample) override { d_last_expected = sample; }

    bool start() override
    {
        d_samples = d_clipped = d_gaps = d_last_expected = 0;
        return sync_block::start();
    }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        if (kernel::vec::measure(in, count).peak >= limit) {
            d_clipped += std::count_if(in, in + count, [](gr_complex sample) {
                return std::max(std::abs(sample.real()), std::abs(sample.imag())) >= limit;
            });
        }
        get_tags_in_window(d_tags, 0, 0, count, d_rate_key);
        for (const tag_t& tag : d_tags) {
            d_gaps += tag.offset > d_last_expected ? 1 : 0;
        }
        d_samples += count;
        return count;
    }

private:
    static constexpr float limit = 0.99F;

    const pmt::pmt_t d_rate_key = pmt::mp("rx_rate");
    std::vector<tag_t> d_tags;
    std::atomic<uint64_t> d_samples{0};
    std::atomic<uint64_t> d_clipped{0};
    std::atomic<uint64_t> d_gaps{0};
    std::atomic<uint64_t> d_last_expected{0};
};

} // namespace

radio_monitor::sptr radio_monitor::make()
{
    return gnuradio::make_block_sptr<radio_monitor_impl>();
}

} // namespace gr::postofdm
