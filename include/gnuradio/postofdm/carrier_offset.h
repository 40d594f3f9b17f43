// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Shifts the signal by `frequency` cycles per sample, starting at `phase` radians.
class carrier_offset : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<carrier_offset>;
    static sptr make(double frequency, double phase = 0);

    virtual void set_frequency(double frequency) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
