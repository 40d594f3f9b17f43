// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Turns bursts into a continuous stream, by giving zeros whenever no burst is waiting.
 *
 * A burst starts at a tag `length_tag` that counts its samples, and is never split. The zeros ahead
 * of it are at most those in the buffers downstream. `lead` zeros open the stream, and `tail` zeros
 * follow the input's end, to push the last burst through the sink.
 *
 * Given the `sample_rate` at which the sink plays, it also measures the sink's queue by the clock,
 * and lengthens a tail that would be too short for it.
 */
class burst_padder : public gr::block
{
public:
    using sptr = std::shared_ptr<burst_padder>;

    /// More than a LimeSDR's queue holds, which is the deepest among common radios.
    static constexpr size_t default_tail = 5'000'000;

    static sptr make(size_t lead = 0, size_t tail = default_tail,
                     const std::string& length_tag = "burst_len", double sample_rate = 0);

    /// The samples given since the flowgraph started, zeros included.
    virtual uint64_t samples() const = 0;
    /// Whether the input has ended and the whole tail has been given.
    virtual bool ended() const = 0;

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
