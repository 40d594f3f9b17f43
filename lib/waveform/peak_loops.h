// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel::peak_loops {

/// The first index below `count` at which one of four planes, `stride` apart, has a power above
/// `limit`; or `count`.
size_t first_above(const cfloat* planes, size_t stride, size_t count, float limit);

/// Four rows, `stride` apart. A real pulse has each value in both of its parts, and is faster.
struct pulse_rows {
    const cfloat* values;
    size_t stride;
    bool is_real;
};

/// Subtracts `factor` times each row from its plane, and the first row also from a fifth plane.
void subtract_pulse(cfloat* planes, size_t stride, pulse_rows pulse, cfloat factor, size_t count);

} // namespace gr::postofdm::kernel::peak_loops
