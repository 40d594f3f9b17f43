// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/label_axes.h"

#include <cmath>

namespace gr::postofdm::kernel {

std::optional<std::array<label_axis, 2>> split_axes(const constellation& alphabet)
{
    const std::vector<cfloat>& points = alphabet.points();
    const unsigned bits = alphabet.bits_per_cell();
    // Allows for the rounding of points that were computed with a sine and a cosine.
    const float tolerance = 1e-7F * alphabet.extent();
    std::array<label_axis, 2> axes;
    for (unsigned place = 0; place < bits; ++place) {
        bool moves_real = false;
        bool moves_imag = false;
        for (size_t label = 0; label < points.size(); ++label) {
            const cfloat move = points[label] - points[label ^ size_t{1} << (bits - 1 - place)];
            moves_real |= std::abs(move.real()) > tolerance;
            moves_imag |= std::abs(move.imag()) > tolerance;
        }
        if (moves_real && moves_imag) {
            return std::nullopt;
        }
        axes[moves_imag].places.push_back(place);
    }
    for (size_t part = 0; part < axes.size(); ++part) {
        const std::vector<unsigned>& places = axes[part].places;
        for (size_t level = 0; level < size_t{1} << places.size(); ++level) {
            size_t label = 0;
            for (size_t bit = 0; bit < places.size(); ++bit) {
                label |= (level >> (places.size() - 1 - bit) & 1) << (bits - 1 - places[bit]);
            }
            axes[part].levels.push_back(as_floats(&points[label])[part]);
        }
    }
    return axes;
}

} // namespace gr::postofdm::kernel
