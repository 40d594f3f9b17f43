// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dc_offset.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm {
namespace {

class dc_offset_impl : public sample_block<dc_offset, kernel::dc_offset>
{
public:
    using sample_block::sample_block;

    void set_offset(gr_complex offset) override { locked(&kernel::dc_offset::set_offset, offset); }
};

} // namespace

dc_offset::sptr dc_offset::make(gr_complex offset)
{
    return gnuradio::make_block_sptr<dc_offset_impl>("dc_offset", kernel::dc_offset(offset));
}

} // namespace gr::postofdm
