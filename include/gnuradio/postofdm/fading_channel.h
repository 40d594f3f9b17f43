// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/postofdm/channel/fading_channel.h>

namespace gr::postofdm {

/**
 * Multipath fading with one port for each antenna: y_r[n] = sum of g_rtp(n) x_t(n - delay_p).
 *
 * The block removes the kernel's latency, so samples and tags keep their places.
 */
class fading_channel : public gr::block
{
public:
    using sptr = std::shared_ptr<fading_channel>;
    static sptr make(const std::vector<double>& delays, const std::vector<double>& powers,
                     double doppler, uint64_t seed = 0, const kernel::fading_options& options = {});

    virtual void set_doppler(double doppler) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
