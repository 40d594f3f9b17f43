// SPDX-License-Identifier: GPL-3.0-or-later
// The constellations of ATSC 3.0 and DVB-T2, by label.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * 4, 16, 64, 256, 1024 or 4096 points for a code rate of 2 to 13 fifteenths. They are the
 * standard's four-decimal values, so their mean power is within 0.001 of 1.
 */
std::vector<cfloat> atsc3_points(size_t points, size_t rate);

/// 4, 16, 64 or 256 points of unit mean power, turned by the standard's angle if `rotated`.
std::vector<cfloat> dvbt2_points(size_t points, bool rotated);

/// The cyclic Q delay: each cell takes its imaginary part from the one before it.
void delay_q(cfloat* cells, size_t count);

} // namespace gr::postofdm::kernel
