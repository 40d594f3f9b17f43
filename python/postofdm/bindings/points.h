// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/postofdm/constellation_points.h>

namespace gr::postofdm::bindings {

struct points_hint {
    static constexpr auto name = py::detail::const_name("ArrayLike | digital.constellation");
};
using points_like = hinted<points_hint>;

/// Points by label, from an array or from one of GNU Radio's constellation objects.
inline std::vector<gr_complex> to_points(const points_like& points)
{
    if (py::hasattr(points, "pre_diff_code")) {
        return points_of(points.attr("base")().cast<digital::constellation_sptr>());
    }
    return to_vector<gr_complex>(points, "points");
}

} // namespace gr::postofdm::bindings
