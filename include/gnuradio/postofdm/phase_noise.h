// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Turns the phase by a random walk; `linewidth` is in cycles per sample.
class phase_noise : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<phase_noise>;
    static sptr make(double linewidth, uint64_t seed = 0);

    virtual void set_linewidth(double linewidth) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
