// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/rapp_amplifier.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm {
namespace {

class rapp_amplifier_impl : public sample_block<rapp_amplifier, kernel::rapp_amplifier>
{
public:
    using sample_block::sample_block;

    void set_saturation(double saturation) override
    {
        locked(&kernel::rapp_amplifier::set_saturation, saturation);
    }
    void set_smoothness(double smoothness) override
    {
        locked(&kernel::rapp_amplifier::set_smoothness, smoothness);
    }
};

} // namespace

rapp_amplifier::sptr rapp_amplifier::make(double saturation, double smoothness)
{
    return gnuradio::make_block_sptr<rapp_amplifier_impl>(
        "rapp_amplifier", kernel::rapp_amplifier(saturation, smoothness));
}

} // namespace gr::postofdm
