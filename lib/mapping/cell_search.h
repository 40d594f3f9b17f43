// SPDX-License-Identifier: GPL-3.0-or-later
// What the methods of a demapper have in common.
#pragma once

#include <gnuradio/postofdm/mapping/demapper.h>

namespace gr::postofdm::kernel {

/// One axis of equalised cells. A coordinate x has the likelihood exp(-weight (value - x)^2).
struct axis_evidence {
    const float* values;
    const float* weights;
};

/// Finite evidence on at most equalised_cells::most cells. Whole vectors may be read from it.
struct cell_evidence {
    axis_evidence real;
    axis_evidence imag;
    size_t count;
};

/// A batch of cells after zero forcing. Those that are not usable have a weight of zero.
struct equalised_cells {
    static constexpr size_t most = 256;
    /// No vector has more lanes.
    static constexpr size_t most_lanes = 16;
    static constexpr size_t room = most + 2 * most_lanes;

    /// Puts `count` cells, from `first` on, at `place`. May overwrite a vector's worth after them.
    void read(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t first,
              size_t count, size_t place);

    alignas(64) float real[room]{};
    alignas(64) float imag[room]{};
    alignas(64) float weights[room]{};
};

/// A way to demap without weighing every point.
class cell_search
{
public:
    virtual ~cell_search() = default;

    /// Writes the LLRs of each cell, and returns the number of distances that it computed.
    virtual size_t demap(const cell_evidence& cells, float* llr) = 0;
};

} // namespace gr::postofdm::kernel
