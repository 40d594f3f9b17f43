// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/filter_loops.h"

namespace gr::postofdm::kernel {

/**
 * Delays each antenna's samples by each path's delay plus a common latency.
 *
 * One long filter finds the values halfway between samples. On that doubled rate a short filter
 * for each path is enough, and a whole delay needs none.
 */
class path_delays
{
public:
    static constexpr size_t most_samples = 256;
    static constexpr size_t row_size = most_samples + loop_overrun;

    path_delays(const std::vector<double>& delays, size_t antennas);

    size_t latency() const { return d_latency; }
    void reset();

    /// Takes up to most_samples of each antenna, from `offset` on. Writes
    /// [antenna][path][row_size].
    void delay(const cfloat* const* in, size_t offset, size_t count, cfloat* out);

    /// Writes the filters' exact responses, less the latency, as [path][FFT bin].
    void responses(size_t fft_size, cfloat* out) const;

private:
    cfloat* line(size_t index) { return &d_lines[index * d_line_size]; }

    size_t d_antennas;
    size_t d_latency = 0;
    bool d_interpolates = false;
    size_t d_history = 0;
    size_t d_line_size = 0;
    size_t d_end = 0;
    std::vector<std::vector<weighted_offset>> d_filters;
    aligned_vector<cfloat> d_lines; ///< For each antenna its samples, then the halfway values.
};

} // namespace gr::postofdm::kernel
