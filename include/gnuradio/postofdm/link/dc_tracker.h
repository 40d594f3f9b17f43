// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <algorithm>

namespace gr::postofdm::kernel {

/**
 * Follows a receiver's DC offset from burst to burst. A burst's own mean holds some of its signal,
 * so removing that would cost a carrier: means are pooled, and used only once they stand out.
 */
class dc_tracker
{
public:
    /// Takes a burst's mean and that mean's variance, and returns the offset to remove.
    cfloat update(cdouble mean, double variance)
    {
        constexpr double changed = 12;
        constexpr double significant = 8;
        constexpr double remembered_bursts = 256;
        if (d_variance == 0 || std::norm(mean - d_offset) > changed * (variance + d_variance)) {
            d_offset = mean;
            d_variance = variance;
        } else {
            const double old_variance = std::max(d_variance, variance / remembered_bursts);
            const double share = old_variance / (old_variance + variance);
            d_offset += share * (mean - d_offset);
            d_variance = share * variance;
        }
        return std::norm(d_offset) > significant * d_variance ? cfloat(d_offset) : 0;
    }

private:
    cdouble d_offset = 0;
    double d_variance = 0;
};

} // namespace gr::postofdm::kernel
