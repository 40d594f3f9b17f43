// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/ftn_codec.h>

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Bits in, one per byte; a whole burst of faster-than-Nyquist OQAM out for each frame of them.
 *
 * A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
 */
class ftn_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<ftn_encoder>;

    /// The block takes over `codec`.
    static sptr make(std::shared_ptr<kernel::ftn_codec> codec);

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
