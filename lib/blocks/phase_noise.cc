// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/phase_noise.h>

#include "blocks/sample_block.h"

#include <gnuradio/postofdm/channel/front_end.h>

namespace gr::postofdm {
namespace {

class phase_noise_impl : public sample_block<phase_noise, kernel::phase_noise>
{
public:
    using sample_block::sample_block;

    void set_linewidth(double linewidth) override
    {
        locked(&kernel::phase_noise::set_linewidth, linewidth);
    }
};

} // namespace

phase_noise::sptr phase_noise::make(double linewidth, uint64_t seed)
{
    return gnuradio::make_block_sptr<phase_noise_impl>("phase_noise",
                                                       kernel::phase_noise(linewidth, seed));
}

} // namespace gr::postofdm
