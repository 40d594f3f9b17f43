// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ftn_pilots.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

constexpr double negligible_weight = 2e-3;
constexpr float settled_correction = 5e-3F;
constexpr int most_sweeps = 12;
constexpr int farthest_bin = 16;
constexpr size_t rows_for_mean_power = 64;

std::vector<float> both_pulses(const ftn_lattice& lattice)
{
    std::vector<float> window(lattice.length(2));
    for (size_t k = 0; k < lattice.pulse().size(); ++k) {
        window[k] += lattice.pulse()[k];
        window[k + lattice.hop()] += lattice.pulse()[k];
    }
    return window;
}

} // namespace

ftn_pilots::ftn_pilots(ftn_lattice lattice)
    : d_lattice(std::move(lattice)), d_gain(1 / (1 + d_lattice.coupling(0, 0, 0, 1).imag())),
      d_bank(both_pulses(d_lattice), d_lattice.fft_size(), d_gain / d_lattice.pulse_energy()),
      d_neighbours(d_lattice.period() / 2)
{
    const int bin_reach = std::min<int>(farthest_bin, d_lattice.fft_size() / 2 - 1);
    for (int q = -d_lattice.reach(); q <= d_lattice.reach() + 1; ++q) {
        for (int p = -bin_reach; p <= bin_reach; ++p) {
            if (std::abs(weight(0, 0, p, q)) > negligible_weight) {
                d_places.push_back({p, q, {}});
            }
        }
    }
    // The correction has energy of its own, but also takes away from pulses that overlap the
    // pilot's.
    const size_t rows = std::min(d_neighbours.size(), rows_for_mean_power);
    for (size_t row = 0; row < rows; ++row) {
        const auto n = static_cast<ptrdiff_t>(2 * row);
        for (const auto& [p, q, weights] : neighbours(row)) {
            const double shared = weights[0].real() * d_lattice.coupling(0, n, p, q).real() +
                                  weights[0].imag() * d_lattice.coupling(0, n + 1, p, q - 1).real();
            const bool is_own = p == 0 && (q == 0 || q == 1);
            d_pinning_power += is_own ? 0 : (std::norm(weights[0]) / 2 - shared) / rows;
        }
    }
}

cdouble ftn_pilots::weight(ptrdiff_t m, size_t row, int p, int q) const
{
    const auto n = static_cast<ptrdiff_t>(2 * row);
    const cdouble turn(0, m % 2 == 0 ? 1 : -1);
    return d_gain *
           (d_lattice.coupling(m, n, p, q) + turn * d_lattice.coupling(m, n + 1, p, q - 1));
}

const std::vector<ftn_pilots::neighbour>& ftn_pilots::neighbours(size_t row)
{
    std::vector<neighbour>& list = d_neighbours[row % d_neighbours.size()];
    if (list.empty()) {
        for (const auto& [p, q, unset] : d_places) {
            list.push_back({p, q, {cfloat(weight(0, row, p, q)), cfloat(weight(1, row, p, q))}});
        }
    }
    return list;
}

const cfloat* ftn_pilots::probe(const cfloat* samples, size_t row)
{
    cfloat* const bins = d_bank.analyse(samples, d_lattice.origin(2 * row));
    const cfloat* const factors = d_lattice.factors(2 * row);
    for (size_t bin = 0; bin < d_lattice.fft_size(); ++bin) {
        bins[bin] *= std::conj(factors[bin]);
    }
    return bins;
}

float ftn_pilots::pin_row(cfloat* grid, size_t rows, size_t row, const std::vector<uint32_t>& bins,
                          const cfloat* wanted)
{
    // The neighbours are sorted by symbol, so those inside the grid are one stretch of them.
    const std::vector<neighbour>& all = neighbours(row);
    const auto first_from = [&](size_t grid_row) {
        const ptrdiff_t q = 2 * (static_cast<ptrdiff_t>(grid_row) - static_cast<ptrdiff_t>(row));
        return std::partition_point(all.begin(), all.end(),
                                    [q](const neighbour& near) { return near.q < q; });
    };
    const auto begin = first_from(0);
    const auto end = first_from(rows);

    const auto size = static_cast<ptrdiff_t>(d_lattice.fft_size());
    const ptrdiff_t half = size / 2;
    cfloat* const cells = grid + row * d_lattice.fft_size();
    float largest = 0;
    for (const ptrdiff_t bin : bins) {
        const ptrdiff_t carrier = bin < half ? bin : bin - size;
        const bool is_inside =
            std::abs(carrier) > farthest_bin && std::abs(carrier) < half - farthest_bin;
        const bool odd = bin % 2 != 0;
        cfloat probed = 0;
        for (auto near = begin; near != end; ++near) {
            const ptrdiff_t column = is_inside ? bin + near->p : wrap(bin + near->p, size);
            float value = as_floats(cells + (near->q >> 1) * size + column)[near->q & 1];
            if (!is_inside && (carrier + near->p < -half || carrier + near->p >= half)) {
                value *= d_lattice.alias_sign();
            }
            probed += value * near->weights[odd];
        }
        // The probe sees a cell as it is in an even bin, and conjugated in an odd one.
        const cfloat missing = *wanted++ - probed;
        cells[bin] += odd ? std::conj(missing) : missing;
        largest = std::max(largest, std::norm(missing));
    }
    return std::sqrt(largest);
}

void ftn_pilots::pin(cfloat* grid, size_t rows, pilot_positions pilots)
{
    d_wanted.clear();
    for (const size_t row : pilots.rows) {
        for (const size_t bin : pilots.bins) {
            d_wanted.push_back(grid[row * d_lattice.fft_size() + bin]);
        }
    }
    // Pinning a pilot disturbs those close to it, so a row is pinned again until it and those next
    // to it have settled.
    const size_t count = pilots.rows.size();
    d_corrections.assign(count, INFINITY);
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
        for (size_t index = 0; index < count; ++index) {
            const auto first = d_corrections.begin() + (index == 0 ? 0 : index - 1);
            const auto last = d_corrections.begin() + std::min(index + 2, count);
            if (*std::max_element(first, last) > settled_correction) {
                d_corrections[index] = pin_row(grid, rows, pilots.rows[index], pilots.bins,
                                               &d_wanted[index * pilots.bins.size()]);
            }
        }
    }
}

} // namespace gr::postofdm::kernel
