// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/digital/constellation.h>
#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm {

/**
 * A GNU Radio constellation's points by label, for the mappers and demappers. As in GNU Radio's
 * modulator, they keep their scale, and a label goes through any pre-differential code.
 */
inline std::vector<gr_complex> points_of(const digital::constellation_sptr& constellation)
{
    kernel::require(constellation->dimensionality() == 1, "the constellation's dimensionality",
                    constellation->dimensionality(), "1");
    std::vector<gr_complex> points = constellation->points();
    if (!constellation->apply_pre_diff_code()) {
        return points;
    }
    std::vector<gr_complex> by_label;
    for (const int index : constellation->pre_diff_code()) {
        const auto last = static_cast<double>(points.size() - 1);
        by_label.push_back(points[kernel::require_range("a pre_diff_code", index, 0, last)]);
    }
    return by_label;
}

} // namespace gr::postofdm
