// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/measured_channel.h>

#include "blocks/sample_block.h"

namespace gr::postofdm {

measured_channel::sptr measured_channel::make(kernel::measured_channel channel)
{
    return gnuradio::make_block_sptr<sample_block<measured_channel, kernel::measured_channel>>(
        "measured_channel", std::move(channel));
}

} // namespace gr::postofdm
