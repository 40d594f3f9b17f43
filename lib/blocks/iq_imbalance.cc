// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/iq_imbalance.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm {
namespace {

class iq_imbalance_impl : public sample_block<iq_imbalance, kernel::iq_imbalance>
{
public:
    using sample_block::sample_block;

    void set_gain_db(double gain_db) override
    {
        locked(&kernel::iq_imbalance::set_gain_db, gain_db);
    }
    void set_phase_deg(double phase_deg) override
    {
        locked(&kernel::iq_imbalance::set_phase_deg, phase_deg);
    }
};

} // namespace

iq_imbalance::sptr iq_imbalance::make(double gain_db, double phase_deg)
{
    return gnuradio::make_block_sptr<iq_imbalance_impl>("iq_imbalance",
                                                        kernel::iq_imbalance(gain_db, phase_deg));
}

} // namespace gr::postofdm
