// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Changes the sample rate by any ratio: y[m] = x(m input_rate / output_rate), true within
 * `bandwidth`. A tag moves to the first output at or after its sample.
 */
class resampler : public gr::block
{
public:
    using sptr = std::shared_ptr<resampler>;
    static sptr make(double input_rate, double output_rate, double bandwidth);

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
