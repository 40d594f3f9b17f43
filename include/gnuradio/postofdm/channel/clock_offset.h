// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * A transmitter whose sample clock runs `ppm` parts per million fast: y[m] = x(m (1 + ppm 1e-6)).
 *
 * An output is ready once `lookahead` inputs beyond its time are in. To end a stream, push that
 * many zeros.
 */
class clock_offset
{
public:
    static constexpr size_t lookahead = 16;

    explicit clock_offset(double ppm);

    double ppm() const { return d_ppm; }
    /// Takes effect after the next output, with no jump in time.
    void set_ppm(double ppm);
    void reset();

    /// Takes as many of `count` samples as there is room for, and returns their number.
    size_t push(const cfloat* in, size_t count);
    /// Writes the outputs that are ready, up to `room` of them, and returns their number.
    size_t pull(cfloat* out, size_t room);
    bool ready() const;
    /// The time of the next output, in input samples and rounded down.
    uint64_t input_time() const { return d_dropped + d_next; }

private:
    double d_ppm = 0;
    uint64_t d_step = 0;     ///< Fixed point, so that time never drifts.
    uint64_t d_fraction = 0; ///< Likewise.
    uint64_t d_dropped = 0;
    size_t d_next = 0; ///< The first sample under the next output's filter.
    size_t d_end = 0;
    aligned_vector<cfloat> d_samples;
};

} // namespace gr::postofdm::kernel
