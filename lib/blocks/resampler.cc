// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/resampler.h>

#include "blocks/resampling_block.h"

#include <gnuradio/postofdm/channel/resampler.h>

namespace gr::postofdm {

resampler::sptr resampler::make(double input_rate, double output_rate, double bandwidth)
{
    return gnuradio::make_block_sptr<resampling_block<resampler, kernel::resampler>>(
        "resampler", kernel::resampler(input_rate, output_rate, bandwidth), false);
}

} // namespace gr::postofdm
