// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::postofdm {

/// Whether one of the block's inputs is finished and empty. A block that holds samples back then
/// forecasts no input, so that the scheduler lets it flush them.
inline bool input_has_ended(const gr::block& block)
{
    const block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->ninputs(); ++port) {
        const buffer_reader_sptr reader = detail->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() == 0) {
            return true;
        }
    }
    return false;
}

} // namespace gr::postofdm
