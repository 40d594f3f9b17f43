// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/lattice_filter.h"

namespace gr::postofdm::kernel {
namespace {

constexpr float negligible_weight = 1e-6F;

} // namespace

lattice_filter::lattice_filter(std::vector<tap> places, size_t period, weight_function weight)
    : d_places(std::move(places)), d_weight(std::move(weight)), d_rows(period),
      d_terms(d_places.size())
{
    for (const tap& place : d_places) {
        d_carrier_reach = std::max(d_carrier_reach, place.p);
        d_symbol_reach = std::max(d_symbol_reach, place.q);
    }
}

lattice_filter lattice_filter::interference(const ftn_lattice& lattice)
{
    // Couplings come in pairs of equal magnitude, and a real part has half their power on average.
    std::vector<std::pair<double, tap>> pairs;
    for (int p = 0; p < static_cast<int>(lattice.fft_size() / 2); ++p) {
        for (int q = p == 0 ? 1 : -lattice.reach(); q <= lattice.reach(); ++q) {
            pairs.emplace_back(std::norm(lattice.coupling(0, 0, p, q)), tap{p, q, {}});
        }
    }
    std::stable_sort(pairs.begin(), pairs.end(),
                     [](const auto& left, const auto& right) { return left.first < right.first; });
    std::vector<tap> places{{0, 0, {}}};
    double weaker = 0;
    for (const auto& [power, place] : pairs) {
        weaker += power;
        if (weaker > neglected_power) {
            places.push_back(place);
            places.push_back({-place.p, -place.q, {}});
        }
    }
    std::sort(places.begin(), places.end(), [](const tap& left, const tap& right) {
        return std::pair(left.q, left.p) < std::pair(right.q, right.p);
    });
    return {places, lattice.period(), [&lattice](ptrdiff_t m, ptrdiff_t n, int p, int q) {
                return lattice.coupling(m, n, p, q).real();
            }};
}

lattice_filter lattice_filter::precoder(const ftn_lattice& lattice, const sipc& precoding)
{
    std::vector<tap> places;
    for (int q = -sipc::symbol_reach; q <= sipc::symbol_reach; ++q) {
        for (int p = -sipc::carrier_reach; p <= sipc::carrier_reach; ++p) {
            places.push_back({p, q, {}});
        }
    }
    return {places, lattice.period(),
            [&lattice, precoding](ptrdiff_t m, ptrdiff_t n, int p, int q) {
                return p == 0 && q == 0
                           ? 1
                           : -precoding.share(m, n, p) * lattice.coupling(m, n, p, q).real();
            }};
}

lattice_filter lattice_filter::transposed() const
{
    return {d_places, d_rows.size(), [weight = d_weight](ptrdiff_t m, ptrdiff_t n, int p, int q) {
                return weight(m + p, n + q, -p, -q);
            }};
}

const std::vector<lattice_filter::tap>& lattice_filter::taps(ptrdiff_t n)
{
    std::vector<tap>& row = d_rows[wrap(n, d_rows.size())];
    if (row.empty()) {
        for (tap place : d_places) {
            for (const int m : {0, 1}) {
                place.weights[m] = static_cast<float>(d_weight(m, n, place.p, place.q));
            }
            if (std::abs(place.weights[0]) + std::abs(place.weights[1]) > negligible_weight) {
                row.push_back(place);
            }
        }
    }
    return row;
}

void lattice_filter::apply(symbol_planes& planes, size_t from, size_t to,
                           std::optional<size_t> minuend)
{
    for (size_t n = 0; n < planes.symbols(); ++n) {
        const std::vector<tap>& row = taps(static_cast<ptrdiff_t>(n));
        std::transform(row.begin(), row.end(), d_terms.begin(), [&](const tap& one) {
            return plane_term{planes.offset(0, one.p, one.q), {one.weights[0], one.weights[1]}};
        });
        planes.combine(planes.row(to, n), minuend ? planes.row(*minuend, n) : nullptr,
                       minuend ? -1 : 1, planes.row(from, n), d_terms.data(), row.size());
        planes.seal(planes.row(to, n));
    }
}

} // namespace gr::postofdm::kernel
