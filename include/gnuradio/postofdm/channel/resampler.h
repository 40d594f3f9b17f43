// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <memory>

namespace gr::postofdm::kernel {

/**
 * Changes the sample rate by any ratio, with no delay: y[m] = x(m input_rate / output_rate).
 *
 * An output is ready once half_length() inputs beyond its time are in. To end a stream, push that
 * many zeros.
 */
class resampler
{
public:
    static constexpr double largest_ratio = 1000;
    /// The share of the lower rate that `bandwidth` may take.
    static constexpr double widest_band = 0.95;

    /// Errors and aliases stay 70 dB down within `bandwidth`, which spans both sides of 0 Hz.
    resampler(double input_rate, double output_rate, double bandwidth);

    /// Inputs for each output.
    double step() const;
    size_t half_length() const { return d_filter->taps / 2; }
    void reset();

    /// Takes as many of `count` samples as there is room for, and returns their number. While no
    /// output is ready, there is room for `least_room`.
    size_t push(const cfloat* in, size_t count);
    static constexpr size_t least_room = 2048;
    /// Takes back the last `count` samples, up to half_length(). Their outputs so far stay given.
    void retract(size_t count) { d_end -= count; }
    /// Writes the outputs that are ready, up to `room` of them, and returns their number.
    size_t pull(cfloat* out, size_t room);
    bool ready() const { return d_next + d_filter->taps <= d_end; }
    /// The time of the next output, in input samples and rounded down.
    uint64_t input_time() const { return d_dropped + d_next; }
    /// How many outputs, from the next on, lie before input `time`.
    uint64_t outputs_before(uint64_t time) const;

protected:
    struct filter {
        size_t taps;
        aligned_vector<float> table;
    };

    resampler(std::shared_ptr<const filter> weights, double step);
    /// Takes effect after the next output, with no jump in time.
    void set_step(double step);

private:
    static std::shared_ptr<const filter> design(double input_rate, double output_rate,
                                                double bandwidth);

    std::shared_ptr<const filter> d_filter;
    uint64_t d_step = 0;     ///< Fixed point, so that time never drifts.
    uint64_t d_fraction = 0; ///< Likewise.
    uint64_t d_dropped = 0;
    size_t d_next = 0; ///< The first sample under the next output's filter.
    size_t d_end = 0;
    aligned_vector<cfloat> d_samples;
};

} // namespace gr::postofdm::kernel
