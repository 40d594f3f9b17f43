// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Gives each cell its own Rayleigh gain, or erases it. An optional second output has the gains.
class iid_rayleigh_channel : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<iid_rayleigh_channel>;
    static sptr make(double erasures = 0, uint64_t seed = 0);

    virtual void set_erasures(double erasures) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
