// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <optional>

namespace gr::postofdm::kernel {

/**
 * Replays a measured impulse response: y[n] = sum over k of h_k(n) x[n - k].
 *
 * h moves in a straight line from each snapshot to the next, in `interval` samples. After the last
 * it runs backwards, so that it never jumps. Sample 0 lies `start` samples into the record or,
 * without one, anywhere that the seed chooses.
 */
class measured_channel
{
public:
    static constexpr size_t most_taps = 1 << 16;

    /// `taps` holds the snapshots one after another, each of `length` values.
    measured_channel(const std::vector<cfloat>& taps, size_t length, double interval, uint64_t seed,
                     std::optional<double> start = std::nullopt);

    size_t length() const { return d_length; }
    void reset(uint64_t seed);
    /// `out` may be `in`.
    void apply(const cfloat* in, size_t count, cfloat* out);
    /// Writes the length() taps of a time in samples since the reset.
    void taps_at(double time, cfloat* taps) const;

private:
    /// The taps are those of `earlier` and `later`, with `share` of the later ones.
    struct blend {
        const cfloat* earlier;
        const cfloat* later;
        float share;
    };

    blend blend_at(double time) const;

    size_t d_length;
    /// Each snapshot is reversed and conjugated, which makes the filter a correlation.
    aligned_vector<cfloat> d_taps;
    double d_interval;
    std::optional<double> d_given_start;
    double d_start = 0;
    uint64_t d_time = 0;
    aligned_vector<cfloat> d_history;
};

} // namespace gr::postofdm::kernel
