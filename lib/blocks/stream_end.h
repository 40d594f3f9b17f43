// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::postofdm {

/**
 * Whether the block upstream has finished. The scheduler ends a block whose forecast cannot be met
 * after that, so a block with something to flush forecasts that it needs nothing more.
 */
inline bool upstream_is_done(const gr::block& block)
{
    const auto reader = block.detail()->input(0);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done();
}

/// Whether the `offered` items of this call to general_work() are the last on any of the inputs.
inline bool stream_ends_with(const gr::block& block, int offered)
{
    const block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->ninputs(); ++port) {
        const buffer_reader_sptr reader = detail->input(port);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->done() && reader->items_available() == offered) {
            return true;
        }
    }
    return false;
}

} // namespace gr::postofdm
