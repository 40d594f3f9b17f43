// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/clock_offset.h>

#include "blocks/resampling_block.h"

#include <gnuradio/postofdm/channel/clock_offset.h>

namespace gr::postofdm {
namespace {

class clock_offset_impl : public resampling_block<clock_offset, kernel::clock_offset>
{
public:
    explicit clock_offset_impl(double ppm)
        : resampling_block("clock_offset", kernel::clock_offset(ppm), true)
    {
    }

    void set_ppm(double ppm) override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.set_ppm(ppm);
    }
};

} // namespace

clock_offset::sptr clock_offset::make(double ppm)
{
    return gnuradio::make_block_sptr<clock_offset_impl>(ppm);
}

} // namespace gr::postofdm
