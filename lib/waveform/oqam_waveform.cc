// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/oqam_waveform.h>

#include "waveform/loops.h"

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

constexpr float negligible_weight = 2e-3F;
constexpr float disturbing_weight = 2e-2F;
constexpr float settled_correction = 5e-3F;
constexpr int most_sweeps = 12;
constexpr int farthest_bin = 16;
// Pilots are pinned this far apart in turn, so that none waits for the result of the one before.
constexpr size_t pinning_rounds = 4;

/// A real symbol near a pilot. `part` is 0 for a cell's real part, and 1 for its imaginary part.
struct neighbour {
    int rows;
    int bins;
    int part;
    cfloat weight;
};

const oqam_receiver& given(const std::shared_ptr<oqam_receiver>& demodulator)
{
    require(demodulator != nullptr, "receiver", "missing", "an OQAM receiver");
    return *demodulator;
}

std::vector<float> probe_window(const oqam_receiver& demodulator)
{
    const std::vector<float>& pulse = demodulator.pulse();
    const size_t half = demodulator.fft_size() / 2;
    std::vector<float> window(pulse.size() + half);
    for (size_t k = 0; k < pulse.size(); ++k) {
        window[k] += pulse[k];
        window[k + half] += pulse[k];
    }
    return window;
}

/// Gives a lone cell unit gain.
double probe_gain(const oqam_receiver& demodulator)
{
    return 2 / checked_pulse_energy(probe_window(demodulator));
}

size_t cyclic_distance(size_t first, size_t second, size_t size)
{
    const size_t ahead = (first + size - second) % size;
    return std::min(ahead, size - ahead);
}

} // namespace

oqam_waveform::oqam_waveform(const std::shared_ptr<oqam_receiver>& demodulator)
    : waveform(std::make_shared<oqam_modulator>(given(demodulator).pulse(),
                                                given(demodulator).fft_size()),
               demodulator, given(demodulator).pulse()),
      d_probe(probe_window(*demodulator), fft_size(), probe_gain(*demodulator))
{
    find_neighbours();
}

const cfloat* oqam_waveform::probe(const cfloat* samples, size_t /*row*/)
{
    return d_probe.analyse(samples);
}

void oqam_waveform::find_neighbours()
{
    const auto half = static_cast<ptrdiff_t>(fft_size() / 2);
    const auto length = static_cast<ptrdiff_t>(pulse().size());
    const auto symbol_reach = static_cast<int>(divide_up(length, half));
    const int bin_reach = std::min<int>(farthest_bin, half - 1);

    std::vector<neighbour> neighbours;
    std::vector<cfloat> shifted(d_probe.length());
    for (int symbols = -symbol_reach; symbols <= symbol_reach + 1; ++symbols) {
        for (size_t k = 0; k < shifted.size(); ++k) {
            const ptrdiff_t tap = static_cast<ptrdiff_t>(k) - symbols * half;
            shifted[k] = tap >= 0 && tap < length ? pulse()[tap] : 0;
        }
        const cfloat* overlaps = d_probe.analyse(shifted.data());
        for (int bins = -bin_reach; bins <= bin_reach; ++bins) {
            const cfloat weight =
                overlaps[wrap(-bins, fft_size())] * power_of_i(symbols + bins + 2 * bins * symbols);
            const int part = symbols & 1;
            const int rows = (symbols - part) / 2;
            neighbours.push_back({rows, bins, part, weight});
            d_pinning_power += rows == 0 && bins == 0 ? 0 : std::norm(weight) / 2;
            if (std::abs(weight) > negligible_weight) {
                d_rows_aside = std::max<size_t>(d_rows_aside, std::abs(rows));
                d_bins_below = std::max<size_t>(d_bins_below, std::abs(bins));
            }
            if (std::abs(weight) > disturbing_weight) {
                d_row_reach = std::max<size_t>(d_row_reach, std::abs(rows));
                d_bin_reach = std::max<size_t>(d_bin_reach, std::abs(bins));
            }
        }
    }

    d_patch_bins = divide_up(2 * d_bins_below + 1, 8) * 8;
    d_bins_below = d_patch_bins / 2;
    d_wrapped_patch.resize((2 * d_rows_aside + 1) * d_patch_bins);
    for (size_t odd = 0; odd < 2; ++odd) {
        d_weights[odd].resize(4 * d_wrapped_patch.size());
        for (const neighbour& near : neighbours) {
            const size_t row = d_rows_aside + near.rows;
            const size_t bin = d_bins_below + near.bins;
            if (row <= 2 * d_rows_aside && bin < d_patch_bins) {
                const cfloat weight = odd != 0 && near.part != 0 ? -near.weight : near.weight;
                float* place = &d_weights[odd][4 * row * d_patch_bins + 2 * bin + near.part];
                place[0] = weight.real();
                place[2 * d_patch_bins] = weight.imag();
            }
        }
    }
}

float oqam_waveform::pin_row(cfloat* grid, size_t rows, size_t row,
                             const std::vector<uint32_t>& bins, const cfloat* wanted)
{
    const size_t size = fft_size();
    const size_t first_row = row - std::min(row, d_rows_aside);
    const size_t patch_rows = std::min(rows, row + d_rows_aside + 1) - first_row;
    const size_t first_weight = (first_row + d_rows_aside - row) * 4 * d_patch_bins;

    float largest = 0;
    for (size_t round = 0; round < pinning_rounds; ++round) {
        for (size_t index = round; index < bins.size(); index += pinning_rounds) {
            const ptrdiff_t bin = bins[index];
            const carrier_band seen{bin - static_cast<ptrdiff_t>(d_bins_below), d_patch_bins};
            const bool wraps = seen.first < 0 || seen.first + seen.count > size;
            for (size_t near = 0; wraps && near < patch_rows; ++near) {
                seen.for_each_run(size, [&](size_t offset, size_t first, size_t length) {
                    std::copy_n(grid + (first_row + near) * size + first, length,
                                &d_wrapped_patch[near * seen.count + offset]);
                });
            }
            const cfloat probed = loops::weigh_patch(
                as_floats(wraps ? d_wrapped_patch.data() : grid + first_row * size + seen.first),
                2 * (wraps ? seen.count : size), patch_rows, 2 * seen.count,
                &d_weights[bin % 2][first_weight]);
            // The probe sees a cell as it is in an even bin, and conjugated in an odd one.
            const cfloat missing =
                wanted[index] * power_of_i(-2 * static_cast<ptrdiff_t>(row) - bin) - probed;
            grid[row * size + bin] += bin % 2 != 0 ? std::conj(missing) : missing;
            largest = std::max(largest, std::norm(missing));
        }
    }
    return std::sqrt(largest);
}

void oqam_waveform::pin_pilots(cfloat* grid, size_t rows, pilot_positions pilots)
{
    d_wanted.clear();
    for (const size_t row : pilots.rows) {
        for (const size_t bin : pilots.bins) {
            d_wanted.push_back(grid[row * fft_size() + bin]);
        }
    }
    const auto bins_are_close = [this](size_t first, size_t second) {
        return cyclic_distance(first, second, fft_size()) <= d_bin_reach;
    };
    const bool crowded_bins = std::adjacent_find(pilots.bins.begin(), pilots.bins.end(),
                                                 bins_are_close) != pilots.bins.end();
    const auto is_crowded = [&](size_t index) {
        const size_t row = pilots.rows[index];
        return crowded_bins || (index > 0 && row - pilots.rows[index - 1] <= d_row_reach) ||
               (index + 1 < pilots.rows.size() && pilots.rows[index + 1] - row <= d_row_reach);
    };

    // Pinning a pilot disturbs those close to it, so crowded rows are pinned until they settle.
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
        float largest = 0;
        for (size_t index = 0; index < pilots.rows.size(); ++index) {
            if (sweep == 0 || is_crowded(index)) {
                largest = std::max(largest, pin_row(grid, rows, pilots.rows[index], pilots.bins,
                                                    &d_wanted[index * pilots.bins.size()]));
            }
        }
        if (largest < settled_correction) {
            break;
        }
    }
}

} // namespace gr::postofdm::kernel
