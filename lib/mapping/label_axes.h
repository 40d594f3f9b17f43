// SPDX-License-Identifier: GPL-3.0-or-later
// Constellations whose axes are independent, as in square QAM and one-dimensional NUCs.
#pragma once

#include <gnuradio/postofdm/mapping/constellation.h>

#include <array>
#include <optional>

namespace gr::postofdm::kernel {

struct label_axis {
    /// Where its bits are in a label, counted from the most significant.
    std::vector<unsigned> places;
    /// Indexed by those bits.
    std::vector<float> levels;
};

/// The real and the imaginary axis, if each bit moves a point along only one of them.
std::optional<std::array<label_axis, 2>> split_axes(const constellation& alphabet);

} // namespace gr::postofdm::kernel
