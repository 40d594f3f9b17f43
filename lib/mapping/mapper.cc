// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapping/mapper.h>

#include <utility>

namespace gr::postofdm::kernel {

mapper::mapper(std::vector<cfloat> points) : d_constellation(std::move(points)) {}

void mapper::map(const uint8_t* bits, size_t count, cfloat* cells) const
{
    const cfloat* const points = d_constellation.points().data();
    for (size_t cell = 0; cell < count; ++cell) {
        size_t label = 0;
        for (unsigned bit = 0; bit < bits_per_cell(); ++bit) {
            label = 2 * label + (*bits++ & 1);
        }
        cells[cell] = points[label];
    }
}

} // namespace gr::postofdm::kernel
