// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::postofdm {

/// Resamples as y[m] = x(m (1 + ppm 1e-6)). A tag moves to the first output at or after its sample.
class clock_offset : public gr::block
{
public:
    using sptr = std::shared_ptr<clock_offset>;
    static sptr make(double ppm);

    virtual void set_ppm(double ppm) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
