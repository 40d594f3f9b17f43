// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/mapping/constellation.h>

namespace gr::postofdm::kernel {

/// Turns bits into the points that they label, most significant bit first.
class mapper
{
public:
    explicit mapper(std::vector<cfloat> points);

    unsigned bits_per_cell() const { return d_constellation.bits_per_cell(); }

    /// Writes `count` cells. Reads bits_per_cell() items for each, and uses their lowest bits.
    void map(const uint8_t* bits, size_t count, cfloat* cells) const;

private:
    constellation d_constellation;
};

} // namespace gr::postofdm::kernel
