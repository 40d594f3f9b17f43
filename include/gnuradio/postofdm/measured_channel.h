// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/channel/measured_channel.h>
#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Replays a measured impulse response.
class measured_channel : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<measured_channel>;
    static sptr make(kernel::measured_channel channel);

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
