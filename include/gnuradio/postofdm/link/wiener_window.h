// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <array>

namespace gr::postofdm::kernel {

/**
 * The linear MMSE estimate of a process from noisy values at a few positions. The process has unit
 * power, spread evenly over a band centred on zero.
 */
class wiener_window
{
public:
    static constexpr size_t most_taps = 16;

    /// The first of the `taps` among the ascending `positions` that lie nearest to `position`.
    static size_t nearest(const std::vector<double>& positions, size_t taps, double position);

    /// `bandwidth` is the whole width in cycles per unit of position. Cheap if only the origin
    /// moved. `extra_noise`, unless null, is what each value has beyond `noise`.
    void set(const double* positions, size_t taps, double bandwidth, double noise,
             const double* extra_noise = nullptr);
    /// Writes the weight of each value in the estimate at `position`.
    void weights(double position, float* out) const;

private:
    double correlation(double distance) const;

    size_t d_taps = 0;
    double d_bandwidth = 0;
    double d_noise = 0;
    double d_origin = 0;
    std::array<double, most_taps> d_offsets{};
    // The Cholesky factor of the values' covariance, with reciprocals on its diagonal.
    std::array<std::array<double, most_taps>, most_taps> d_factor{};
};

} // namespace gr::postofdm::kernel
