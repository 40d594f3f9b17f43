// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Gives the Q branch a gain and a phase error against the I branch.
class iq_imbalance : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<iq_imbalance>;
    static sptr make(double gain_db, double phase_deg);

    virtual void set_gain_db(double gain_db) = 0;
    virtual void set_phase_deg(double phase_deg) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
