// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * Sparse interference pre-cancellation: some symbols are sent less the share `alpha` of the
 * interference from their own carrier, and less the share `beta` of that from the adjacent ones.
 *
 * "t" does the first where n mod 4 is 0 or 1, "f" the second where m is even, and "tf" both where
 * both hold. The symbols fall into groups, which a receiver takes in turn, the precoded one first.
 */
class sipc
{
public:
    static constexpr int symbol_reach = 2;
    static constexpr int carrier_reach = 1;
    static constexpr size_t most_groups = 3;
    static constexpr double usual_alpha = 0.5;
    static constexpr double usual_beta = 0.5;

    explicit sipc(std::string_view pattern = "none", double alpha = usual_alpha,
                  double beta = usual_beta)
        : d_in_time(pattern == "t" || pattern == "tf"),
          d_in_frequency(pattern == "f" || pattern == "tf"),
          d_alpha(require_range("sipc_alpha", alpha, 0, 1)),
          d_beta(require_range("sipc_beta", beta, 0, 1))
    {
        require(groups() > 1 || pattern == "none", "sipc", "'" + std::string(pattern) + "'",
                "'none', 't', 'f' or 'tf'");
    }

    size_t groups() const { return 1 + d_in_time + d_in_frequency; }
    size_t group(ptrdiff_t m, ptrdiff_t n) const
    {
        return is_between_carriers(m) ? groups() - 1 : d_in_time && (n & 2) != 0;
    }
    /// Whether carrier m lies between precoded ones, and so suffers what they are spared.
    bool is_between_carriers(ptrdiff_t m) const { return d_in_frequency && (m & 1) != 0; }

    /// How much of the interference from carrier m + p is taken from symbol (m, n).
    double share(ptrdiff_t m, ptrdiff_t n, int p) const
    {
        return group(m, n) != 0 ? 0 : p == 0 ? d_in_time * d_alpha : d_in_frequency * d_beta;
    }

private:
    bool d_in_time;
    bool d_in_frequency;
    double d_alpha;
    double d_beta;
};

} // namespace gr::postofdm::kernel
