// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_layout.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <iterator>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t fewest_carriers = 12;
// Three copies of the coded header, so that it outlasts the most robust payload.
constexpr size_t fewest_header_cells = 186;
// Row r takes its pilots from this far into the known sequence: (r * step) modulo the range.
constexpr size_t pilot_offset_step = 37;
constexpr size_t pilot_offset_range = 1021;

carrier_map in_ascending_order(size_t fft_size, const std::vector<int>& carriers)
{
    require(carriers.size() >= fewest_carriers, "the number of carriers", carriers.size(),
            "at least 12");
    return {fft_size, carrier_map(fft_size, carriers).ascending()};
}

/// Every `spacing`-th carrier, and the upper edge of a stretch if that would lack one nearby.
carrier_map choose_pilots(const carrier_map& all, int spacing)
{
    const std::vector<int> carriers = all.ascending();
    std::vector<int> pilots{carriers.front()};
    for (size_t index = 1; index < carriers.size(); ++index) {
        const int distance = carriers[index] - pilots.back();
        const bool is_edge =
            index + 1 == carriers.size() || carriers[index + 1] - carriers[index] > spacing;
        if (distance >= spacing || (is_edge && distance >= 2)) {
            pilots.push_back(carriers[index]);
        }
    }
    require(pilots.size() >= 3 && pilots.size() < carriers.size(), "pilot_carrier_spacing", spacing,
            "such that a row has at least 3 pilots and some data between them");
    return {all.fft_size(), pilots};
}

carrier_map without(const carrier_map& all, const carrier_map& some)
{
    const std::vector<int> carriers = all.ascending();
    const std::vector<int> taken = some.ascending();
    std::vector<int> rest;
    std::set_difference(carriers.begin(), carriers.end(), taken.begin(), taken.end(),
                        std::back_inserter(rest));
    return {all.fft_size(), rest};
}

} // namespace

std::vector<cfloat> known_cells(size_t count)
{
    unsigned state = 0x00A9; // x^15 + x^14 + 1
    const auto next_level = [&state] {
        const unsigned bit = ((state >> 14) ^ (state >> 13)) & 1;
        state = ((state << 1) | bit) & 0x7FFF;
        return std::sqrt(0.5F) * (bit != 0 ? 1.0F : -1.0F);
    };
    std::vector<cfloat> cells(count);
    for (cfloat& cell : cells) {
        cell.real(next_level());
        cell.imag(next_level());
    }
    return cells;
}

burst_layout::burst_layout(size_t fft_size, const link_settings& settings)
    : d_carrier_spacing(
          require_range("pilot_carrier_spacing", settings.pilot_carrier_spacing, 2, 64)),
      d_row_spacing(require_range("pilot_row_spacing", settings.pilot_row_spacing, 1, 64)),
      d_pilot_power(
          std::pow(10, require_range("pilot_boost_db", settings.pilot_boost_db, -6, 9) / 10)),
      d_carriers(in_ascending_order(fft_size, settings.carriers)),
      d_pilots(choose_pilots(d_carriers, static_cast<int>(d_carrier_spacing))),
      d_between_pilots(without(d_carriers, d_pilots)),
      d_pilot_values(known_cells(d_pilots.size() + pilot_offset_range))
{
    for (cfloat& value : d_pilot_values) {
        value *= std::sqrt(d_pilot_power);
    }
    while (d_header_cells < fewest_header_cells || (d_header_rows - 1) % d_row_spacing != 0) {
        d_header_cells += data_carriers(d_header_rows++, SIZE_MAX).size();
    }
}

const cfloat* burst_layout::pilot_values(size_t row) const
{
    return &d_pilot_values[row * pilot_offset_step % pilot_offset_range];
}

void burst_layout::list_pilot_rows(size_t rows, std::vector<size_t>& list) const
{
    list.clear();
    for (size_t row = 0; row + 1 < rows; row += d_row_spacing) {
        list.push_back(row);
    }
    list.push_back(rows - 1);
}

size_t burst_layout::rows(size_t payload_cells) const
{
    size_t last = d_header_rows;
    for (size_t placed = d_between_pilots.size(); placed < payload_cells; ++last) {
        placed += data_carriers(last, SIZE_MAX).size();
    }
    return last + 1;
}

} // namespace gr::postofdm::kernel
