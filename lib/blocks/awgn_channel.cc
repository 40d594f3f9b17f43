// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/awgn_channel.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/memoryless.h>

namespace gr::postofdm {
namespace {

class awgn_channel_impl : public sample_block<awgn_channel, kernel::awgn_channel>
{
public:
    using sample_block::sample_block;

    void set_noise_var(double noise_var) override
    {
        locked(&kernel::awgn_channel::set_noise_var, noise_var);
    }
};

} // namespace

awgn_channel::sptr awgn_channel::make(double noise_var, uint64_t seed)
{
    return gnuradio::make_block_sptr<awgn_channel_impl>("awgn_channel",
                                                        kernel::awgn_channel(noise_var, seed));
}

} // namespace gr::postofdm
