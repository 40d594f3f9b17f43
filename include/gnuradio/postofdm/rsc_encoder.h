// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <memory>
#include <string>

namespace gr::postofdm {

/**
 * Bits in, one per byte; a codeword of kernel::rsc_code out for each `data_bits` of them.
 *
 * A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
 */
class rsc_encoder : public gr::block
{
public:
    using sptr = std::shared_ptr<rsc_encoder>;

    static sptr make(size_t data_bits, const std::string& generators = "1,5/7");

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
