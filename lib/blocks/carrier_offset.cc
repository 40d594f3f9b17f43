// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/carrier_offset.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm {
namespace {

class carrier_offset_impl : public sample_block<carrier_offset, kernel::carrier_offset>
{
public:
    using sample_block::sample_block;

    void set_frequency(double frequency) override
    {
        locked(&kernel::carrier_offset::set_frequency, frequency);
    }
};

} // namespace

carrier_offset::sptr carrier_offset::make(double frequency, double phase)
{
    return gnuradio::make_block_sptr<carrier_offset_impl>("carrier_offset",
                                                          kernel::carrier_offset(frequency, phase));
}

} // namespace gr::postofdm
