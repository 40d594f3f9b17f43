// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapping/demapper.h>

#include "mapping/exhaustive_search.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <utility>

namespace gr::postofdm::kernel {

demapping parse_demapping(std::string_view name)
{
    require(name == "log-map" || name == "max-log", "method", "'" + std::string(name) + "'",
            "'log-map' or 'max-log'");
    return name == "log-map" ? demapping::log_map : demapping::max_log;
}

demapper::demapper(std::vector<cfloat> points, demapping method)
    : d_constellation(std::move(points)), d_method(method),
      d_scratch(exhaustive_search::scratch_per_point * d_constellation.points().size())
{
    for (const cfloat point : d_constellation.points()) {
        d_extent = std::max({d_extent, std::abs(point.real()), std::abs(point.imag())});
    }
}

void demapper::llr(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t count,
                   float* llr, const float* priors)
{
    const exhaustive_search search{d_constellation.points().data(),
                                   bits_per_cell(),
                                   d_extent,
                                   d_method,
                                   d_scratch.data(),
                                   priors};
    search.run(y, noise_var, gain, count, llr);
}

} // namespace gr::postofdm::kernel
