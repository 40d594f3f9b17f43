// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// Where to put the receiver's window on a channel's echoes. Both are delays in samples.
struct window_placement {
    ptrdiff_t start;
    /// The middle between the first and the last echo.
    double centre;
};

/**
 * Places a window that tolerates delays of 0 to `guard` samples after its start.
 *
 * `powers` is a cyclic power-delay profile of `size` samples. Delays count from index `strongest`,
 * and echoes are sought up to `reach` samples either side of it. `scratch` holds `size` floats.
 */
window_placement place_window(const float* powers, size_t size, size_t strongest, size_t reach,
                              size_t guard, float* scratch);

} // namespace gr::postofdm::kernel
