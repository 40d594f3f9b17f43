// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/cell_weights.h"

namespace gr::postofdm::kernel {
namespace {

constexpr float least_gain = 0.05F;
// A blanked row's pilots leave about this error even in a part that was spared.
constexpr float least_part_noise = 0.1F;
// What spoils a carrier seldom spares the next, though a few cells may not show that.
constexpr float neighbour_share = 0.1F;

} // namespace

cell_weights::cell_weights(const burst_layout& layout)
    : d_layout(layout), d_carriers(layout.carriers().fft_size())
{
}

void cell_weights::reset(size_t rows)
{
    std::fill(d_carriers.begin(), d_carriers.end(), doubt{});
    d_rows.assign(rows, doubt{});
    d_weighs_parts = false;
}

void cell_weights::blank(size_t row, std::array<float, 2> lost)
{
    d_rows[row].lost[0] += lost[0];
    d_rows[row].lost[1] += lost[1];
}

void cell_weights::learn(const error_pattern& errors)
{
    const size_t size = d_carriers.size();
    for (const size_t bin : d_layout.carriers().bins()) {
        const float beside = std::max(errors.carrier_surplus((bin + 1) % size),
                                      errors.carrier_surplus((bin + size - 1) % size));
        d_carriers[bin].surplus = std::max(errors.carrier_surplus(bin), neighbour_share * beside);
    }
    for (size_t row = 0; row < d_rows.size(); ++row) {
        d_rows[row].surplus = errors.row_surplus(row);
    }
}

float cell_weights::gain(size_t row, size_t part) const
{
    return std::max(1 - d_rows[row].lost[part], least_gain);
}

float cell_weights::row_disturbance(size_t row) const
{
    // Losing the share b of a symbol leaves 1 - b of it, and spreads b (1 - b) over the others.
    return d_rows[row].power + (1 / gain(row, 0) + 1 / gain(row, 1)) / 2 - 1;
}

void cell_weights::apply(size_t row, cfloat* cells, float* variances) const
{
    // A disturbance passes the equaliser as the noise does, so it multiplies each variance.
    const std::vector<uint32_t>& bins = d_layout.carriers().bins();
    double precision = 0;
    for (const size_t bin : bins) {
        precision += 1 / (variances[bin] + 1e-12);
    }
    const auto snr = static_cast<float>(precision / bins.size());
    const float disturbance = row_disturbance(row);
    const auto scale = [&](size_t part) {
        const float own = 1 / gain(row, part) - 1;
        const float weight = (disturbance + least_part_noise) / (own + least_part_noise);
        return (d_weighs_parts ? weight : 1) / gain(row, part);
    };
    const float real_scale = scale(0);
    const float imag_scale = scale(1);
    for (const size_t bin : bins) {
        const doubt& carrier = d_carriers[bin];
        cells[bin] = {real_scale * cells[bin].real(), imag_scale * cells[bin].imag()};
        variances[bin] *=
            (1 + snr * (disturbance + carrier.power)) * (1 + d_rows[row].surplus + carrier.surplus);
    }
}

} // namespace gr::postofdm::kernel
