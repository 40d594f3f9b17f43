// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <array>

namespace gr::postofdm::kernel {

/// What is known about real symbols before their priors: unbiased estimates and error variances.
struct pam_evidence {
    const float* estimates;
    const float* errors;
};

/// LLRs of real symbols, bit by bit: bit b of symbol k, MSB first, is at values[b * stride + k].
template <typename T>
struct bit_planes {
    T* values;
    size_t stride;
};

/**
 * The soft demapping and soft mapping of an iterative receiver, for one rail of square QAM. Real
 * symbols have far fewer levels than cells have points, and each may have its own error variance.
 * All inputs must be finite, and variances above zero.
 */
class soft_pam
{
public:
    static constexpr unsigned most_bits = 4;

    /// One rail of qam_points(bits_per_cell), which must be 2, 4, 6 or 8. `exact` demaps by
    /// log-MAP.
    soft_pam(unsigned bits_per_cell, bool exact);

    unsigned bits() const { return d_bits; }
    bool is_exact() const { return d_exact; }
    float level(size_t label) const { return d_levels[label]; }

    /// Extrinsic LLRs: each uses the priors of its symbol's other bits, but not its own.
    void demap(pam_evidence evidence, bit_planes<const float> priors, size_t count,
               bit_planes<float> llr) const;

    /// Each symbol's mean and variance, given priors and any evidence whose pointers are not null.
    void moments(pam_evidence evidence, bit_planes<const float> priors, size_t count, float* means,
                 float* variances) const;

private:
    unsigned d_bits;
    bool d_exact;
    std::array<float, 1 << most_bits> d_levels{};
};

} // namespace gr::postofdm::kernel
