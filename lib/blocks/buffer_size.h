// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Gives each output a buffer that takes a fast kernel some tens of microseconds to fill. With
 * GNU Radio's default, waking the next block would cost more than the work.
 */
inline void enlarge_output_buffers(gr::block& block, int outputs = 1)
{
    constexpr long items = 65536;
    for (int port = 0; port < outputs; ++port) {
        block.set_min_output_buffer(port, items);
    }
}

} // namespace gr::postofdm
