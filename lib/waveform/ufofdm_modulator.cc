// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ufofdm_modulator.h>

#include "waveform/product_sums.h"

#include <functional>
#include <numeric>

namespace gr::postofdm::kernel {

ufofdm_modulator::ufofdm_modulator(ufofdm_layout layout)
    : d_layout(std::move(layout)),
      d_segments(std::gcd(d_layout.fft_size(), d_layout.subband_size())),
      d_period(d_layout.fft_size() / d_segments),
      d_across_subbands(d_period, d_layout.subband_size(), fft::direction::inverse,
                        fft_batch::output_order::consecutive),
      d_across_carriers(d_segments, d_period, fft::direction::inverse,
                        fft_batch::output_order::interleaved)
{
    find_runs();
    make_weights();
}

void ufofdm_modulator::find_runs()
{
    const size_t width = d_layout.subband_size();
    const auto step = static_cast<ptrdiff_t>(width / d_segments);
    const std::vector<uint32_t>& bins = d_layout.carriers().bins();
    for (size_t cell = 0; cell < bins.size(); ++cell) {
        const size_t point = wrap(d_layout.subbands()[cell / width] * step, d_period);
        const size_t slot = point * width + cell % width;
        if (d_runs.empty() || d_runs.back().bin + d_runs.back().length != bins[cell] ||
            d_runs.back().slot + d_runs.back().length != slot) {
            d_runs.push_back({cell, bins[cell], slot, 0});
        }
        ++d_runs.back().length;
    }
}

void ufofdm_modulator::make_weights()
{
    const size_t size = d_layout.fft_size();
    for (size_t q = 0; q < d_layout.subband_size(); ++q) {
        const size_t carrier = wrap(static_cast<ptrdiff_t>(q) + d_layout.shift(), size);
        const auto tone = [=](size_t n) { return phasor(1.0 * carrier * n / size); };
        for (size_t n = 0; n < d_period; ++n) {
            d_core_weights.emplace_back(d_layout.gain(q) * tone(n));
        }
        const std::vector<cdouble> rise = d_layout.rise(q);
        for (size_t n = 0; n < d_layout.ramp(); ++n) {
            d_prefix_weights.emplace_back(rise[n] * tone(n));
        }
    }
}

void ufofdm_modulator::push(const cfloat* row, cfloat* out)
{
    for (const run& part : d_runs) {
        std::copy_n(row + part.bin, part.length, d_across_subbands.input() + part.slot);
    }
    write_symbol(out);
}

void ufofdm_modulator::push_cells(const cfloat* cells, cfloat* out)
{
    for (const run& part : d_runs) {
        std::copy_n(cells + part.cell, part.length, d_across_subbands.input() + part.slot);
    }
    write_symbol(out);
}

void ufofdm_modulator::write_symbol(cfloat* out)
{
    const size_t size = d_layout.fft_size();
    const size_t ramp = d_layout.ramp();
    const cfloat* sequences = d_across_subbands.execute();
    const cfloat* core = make_core(sequences);
    out = std::copy(core + size - d_layout.cyclic_prefix(), core + size, out);

    // First the filter's answer to a signal that never ends: the prefix, then the core for ever.
    make_prefix(sequences, out);
    const size_t phase = ramp % size;
    std::rotate_copy(core, core + phase, core + size, out + ramp);
    // Ending the signal takes that same answer away, fft_size samples later.
    for (size_t end = ramp; end > 0;) {
        const size_t first = end - std::min(end, size);
        const float* answer = as_floats(out + first);
        float* later = as_floats(out + first + size);
        std::transform(later, later + 2 * (end - first), answer, later, std::minus());
        end = first;
    }
}

const cfloat* ufofdm_modulator::make_core(const cfloat* sequences)
{
    // Carriers that are d_segments apart turn alike from one period to the next.
    const size_t stride = d_segments * d_period;
    size_t point = wrap(d_layout.shift(), d_segments);
    for (size_t first = 0; first < stride; first += d_period) {
        sum_of_products(d_across_carriers.input() + point * d_period,
                        {&d_core_weights[first], stride}, {sequences + first, stride},
                        d_core_weights.size() / stride, d_period);
        point = point + 1 == d_segments ? 0 : point + 1;
    }
    return d_across_carriers.execute();
}

void ufofdm_modulator::make_prefix(const cfloat* sequences, cfloat* out) const
{
    const size_t ramp = d_layout.ramp();
    for (size_t first = 0; first < ramp; first += d_period) {
        sum_of_products(out + first, {&d_prefix_weights[first], ramp}, {sequences, d_period},
                        d_layout.subband_size(), std::min(d_period, ramp - first));
    }
}

} // namespace gr::postofdm::kernel
