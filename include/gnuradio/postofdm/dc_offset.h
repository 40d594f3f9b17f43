// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Adds a constant to each sample.
class dc_offset : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<dc_offset>;
    static sptr make(gr_complex offset);

    virtual void set_offset(gr_complex offset) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
