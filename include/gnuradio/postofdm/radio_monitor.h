// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// The part of a radio_source that counts what the radio gives. Any thread may read the counts.
class radio_monitor : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<radio_monitor>;
    static sptr make();

    /// The samples since the flowgraph started.
    virtual uint64_t samples() const = 0;
    /// The samples whose I or Q reached 0.99, just below the top code of an 8-bit converter.
    virtual uint64_t clipped() const = 0;
    /// The tags "rx_rate" after the first sample, which is how gr-soapy marks an overflow.
    virtual uint64_t gaps() const = 0;
    /// Tags up to this sample are no gaps. Some releases of gr-soapy mark a retuning in that way
    /// too.
    virtual void expect_tags_until(uint64_t sample) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
