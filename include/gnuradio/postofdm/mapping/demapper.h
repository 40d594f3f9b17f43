// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/mapping/constellation.h>

#include <string_view>

namespace gr::postofdm::kernel {

/// A value for each cell, or one for all of them.
template <typename T>
struct per_cell {
    const T* values = nullptr;
    /// Serves every cell if `values` is null.
    T common{};
};

enum class demapping { log_map, max_log };

/// The method named "log-map" or "max-log".
demapping parse_demapping(std::string_view name);

/**
 * LLRs, ln(P1/P0), for any constellation. A point x has the likelihood
 * exp(-|y - gain x|^2 / noise_var). log_map sums these over the labels with each bit value, and
 * max_log keeps the largest.
 *
 * LLRs are always finite. They are zero if the gain is zero, if y or the gain is not finite, or if
 * the variance is infinite, negative or NaN. An SNR above 200 dB counts as 200 dB.
 */
class demapper
{
public:
    demapper(std::vector<cfloat> points, demapping method);

    unsigned bits_per_cell() const { return d_constellation.bits_per_cell(); }

    /**
     * Writes bits_per_cell() LLRs for each of `count` cells, most significant bit first.
     *
     * `priors`, unless null, are LLRs in the same order, of which NaN counts as 0 and none as more
     * than 1e4. The result is then extrinsic: a bit's LLR uses the priors of the other bits alone.
     */
    void llr(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t count,
             float* llr, const float* priors = nullptr);

private:
    constellation d_constellation;
    demapping d_method;
    /// The largest real or imaginary part of any point.
    float d_extent = 0;
    aligned_vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
