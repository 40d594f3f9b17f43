// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <memory>
#include <string>

namespace gr::postofdm {

/**
 * The LLRs ln(P1/P0) of the codewords of an rsc_encoder in; LLRs out.
 *
 * A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
 */
class rsc_decoder : public gr::block
{
public:
    using sptr = std::shared_ptr<rsc_decoder>;

    /**
     * `method` is "log-map" or "max-log". `output` is "data" for the data bits' a-posteriori LLRs,
     * or "posterior" or "extrinsic" for those of all coded bits.
     */
    static sptr make(size_t data_bits, const std::string& generators = "1,5/7",
                     const std::string& method = "log-map", const std::string& output = "data");

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
