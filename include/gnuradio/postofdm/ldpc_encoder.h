// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/ldpc_code.h>

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Frames of data bits in, one per byte; their codewords out.
 *
 * A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
 */
class ldpc_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<ldpc_encoder>;

    static sptr make(const kernel::ldpc_code& code);

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
