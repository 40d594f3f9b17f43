// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/iid_rayleigh_channel.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/memoryless.h>

namespace gr::postofdm {
namespace {

class iid_rayleigh_channel_impl
    : public sample_block<iid_rayleigh_channel, kernel::iid_rayleigh_channel>
{
public:
    using sample_block::sample_block;

    void set_erasures(double erasures) override
    {
        locked(&kernel::iid_rayleigh_channel::set_erasures, erasures);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        if (outputs.size() > 1) {
            d_kernel.gains(d_kernel.time(), count, static_cast<gr_complex*>(outputs[1]));
        }
        d_kernel.apply(static_cast<const gr_complex*>(inputs[0]), count,
                       static_cast<gr_complex*>(outputs[0]));
        return count;
    }
};

} // namespace

iid_rayleigh_channel::sptr iid_rayleigh_channel::make(double erasures, uint64_t seed)
{
    return gnuradio::make_block_sptr<iid_rayleigh_channel_impl>(
        "iid_rayleigh_channel", kernel::iid_rayleigh_channel(erasures, seed), 2);
}

} // namespace gr::postofdm
