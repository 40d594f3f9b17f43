// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::postofdm {

/**
 * Gives each output a buffer that takes a fast kernel a few hundred microseconds to fill. With
 * GNU Radio's default, waking the next block would cost more than the work.
 */
template <typename Block, long Items = 1 << 18>
class with_large_buffers : public Block
{
public:
    bool stop() override
    {
        // GNU Radio notes the size as the maximum, and at a restart then ignores the minimum.
        for (int port = 0; port < outputs(); ++port) {
            if (this->max_output_buffer(port) >= Items) {
                this->set_max_output_buffer(port, -1);
            }
        }
        return Block::stop();
    }

protected:
    template <typename... Arguments>
    explicit with_large_buffers(const Arguments&... arguments) : Block(arguments...)
    {
        ask_for_buffers(Items);
    }

    /// Holds from the next start on. It never shrinks what was asked for before.
    void ask_for_buffers(long items)
    {
        for (int port = 0; port < outputs(); ++port) {
            this->set_min_output_buffer(port, std::max(items, this->min_output_buffer(port)));
        }
    }

private:
    int outputs() const
    {
        const auto ports = this->output_signature();
        return std::max(ports->min_streams(), ports->max_streams());
    }
};

/**
 * For a block that passes tagged bursts on. A tagged-stream block behind it needs a whole burst in
 * the buffer, and this one holds the longest that a built-in profile can send.
 */
template <typename Block>
using with_room_for_bursts = with_large_buffers<Block, 9 << 17>;

} // namespace gr::postofdm
