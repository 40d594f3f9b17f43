// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/symbol_planes.h"

#include <gnuradio/postofdm/waveform/ftn_lattice.h>
#include <gnuradio/postofdm/waveform/sipc.h>

#include <functional>
#include <optional>

namespace gr::postofdm::kernel {

/**
 * A sparse matrix on real symbols: out(m, n) is the sum of weight(m, n, p, q) in(m + p, n + q). The
 * weights depend on the parity of m and repeat in n. Each row's are worked out on first use.
 */
class lattice_filter
{
public:
    struct tap {
        int p;
        int q;
        float weights[2];
    };
    using weight_function = std::function<double(ptrdiff_t m, ptrdiff_t n, int p, int q)>;

    /// The interference that interference() leaves out, relative to a symbol's power.
    static constexpr double neglected_power = 1e-5;

    /// G, from the symbols sent to the matched filter's outputs. These keep a reference to
    /// `lattice`.
    static lattice_filter interference(const ftn_lattice& lattice);
    /// P, from data symbols to the symbols sent.
    static lattice_filter precoder(const ftn_lattice& lattice, const sipc& precoding);
    lattice_filter transposed() const;

    /// The largest magnitudes of p and q.
    int carrier_reach() const { return d_carrier_reach; }
    int symbol_reach() const { return d_symbol_reach; }
    const std::vector<tap>& taps(ptrdiff_t n);

    /// Plane `to` = plane `from` filtered, or plane `minuend` less that if one is given.
    void apply(symbol_planes& planes, size_t from, size_t to, std::optional<size_t> minuend = {});

private:
    /// `places` holds -p, -q with each p, q.
    lattice_filter(std::vector<tap> places, size_t period, weight_function weight);

    std::vector<tap> d_places;
    weight_function d_weight;
    int d_carrier_reach = 0;
    int d_symbol_reach = 0;
    std::vector<std::vector<tap>> d_rows;
    std::vector<plane_term> d_terms;
};

} // namespace gr::postofdm::kernel
