// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Compresses the amplitude towards `saturation` by Rapp's model.
class rapp_amplifier : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<rapp_amplifier>;
    static sptr make(double saturation, double smoothness = 2);

    virtual void set_saturation(double saturation) = 0;
    virtual void set_smoothness(double smoothness) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
