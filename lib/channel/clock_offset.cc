// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/clock_offset.h>

#include "dsp/windowed_sinc.h"

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {

std::shared_ptr<const resampler::filter> clock_offset::shared_filter()
{
    constexpr windowed_sinc sinc{32, 10};
    static const auto weights = std::make_shared<const filter>(filter{sinc.taps, sinc.table(2)});
    return weights;
}

clock_offset::clock_offset(double ppm) : resampler(shared_filter(), 1)
{
    set_ppm(ppm);
}

void clock_offset::set_ppm(double ppm)
{
    d_ppm = require_range("ppm", ppm, -10000, 10000);
    set_step(1 + ppm * 1e-6);
}

} // namespace gr::postofdm::kernel
