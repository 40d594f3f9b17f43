// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/ldpc_bicm.h>

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Frames of data bits in, one per byte; their cells out. See kernel::ldpc_bicm.
 *
 * A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
 */
class bicm_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<bicm_encoder>;

    static sptr make(const kernel::bicm_scheme& scheme);

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
