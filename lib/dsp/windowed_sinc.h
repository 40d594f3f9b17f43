// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// Kaiser's window: 1 at `position` 0, and least at its ends, -1 and 1.
double kaiser_window(double position, double beta);

/// An interpolation filter: sinc(t) under a Kaiser window that is `taps` samples long.
struct windowed_sinc {
    static constexpr unsigned phase_bits = 8;
    static constexpr size_t phases = size_t{1} << phase_bits;

    size_t taps;
    double beta;
    /// The width of the band that passes, in cycles per sample: the filter is c sinc(c t).
    double cutoff = 1;

    /// The weight of sample `tap` in the value at `fraction` (0 to 1) past sample taps/2 - 1.
    double weight(size_t tap, double fraction) const;

    /// Rows of weights for the fractions 0, 1/phases, ... 1, with each weight `copies` times over.
    aligned_vector<float> table(size_t copies) const;
};

} // namespace gr::postofdm::kernel
