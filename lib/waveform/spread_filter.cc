// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/spread_filter.h>

#include "waveform/loops.h"
#include <gnuradio/postofdm/dsp/planes.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

// A symmetric pulse has a real spectrum but for its first tap, which has no mirror image. Parts
// this far below the peak are dropped; they lie well under the truncation's own error.
constexpr double negligible_part = 2e-4;
// Taps with less than this share of the energy are left out of a symbol's error variance.
constexpr double negligible_share = 2e-3;

size_t padded(size_t count)
{
    return divide_up(count, 16) * 16;
}

ptrdiff_t divide_down(ptrdiff_t index, size_t step)
{
    return (index - static_cast<ptrdiff_t>(wrap(index, step))) / static_cast<ptrdiff_t>(step);
}

} // namespace

spread_filter::spread_filter(const std::vector<float>& pulse, size_t fft_size, size_t spectrum_size,
                             ptrdiff_t first_tap, ptrdiff_t last_tap)
    : d_fft_size(fft_size), d_phases(spectrum_size / fft_size), d_first_tap(first_tap)
{
    const size_t lead = (spectrum_size - pulse.size()) / 2;
    d_turns_per_carrier = static_cast<ptrdiff_t>(4 * lead / fft_size) - 1;

    fft transform(spectrum_size, fft::direction::inverse);
    std::copy(pulse.begin(), pulse.end(), transform.input() + lead);
    const cfloat* spectrum = transform.execute();
    const double scale = 1 / (checked_pulse_energy(pulse) * spectrum_size);
    for (ptrdiff_t d = first_tap; d <= last_tap; ++d) {
        d_taps.push_back(scale * cdouble(spectrum[wrap(d, spectrum_size)]));
    }
    set_band({0, fft_size});
}

void spread_filter::set_band(carrier_band band)
{
    const ptrdiff_t lowest = divide_down(d_first_tap, d_phases);
    const ptrdiff_t highest = divide_down(d_first_tap + d_taps.size() - 1, d_phases);
    d_band = band;
    d_reach = {band.first + lowest, band.count + (highest - lowest)};
    d_stride = padded(padded(band.count) + (highest - lowest));

    d_planes.assign(2 * d_phases * d_stride, 0);
    d_equaliser = d_planes;
    d_scratch.assign(2 * d_planes.size(), 0);
    d_errors.assign(d_phases * d_stride, 0);
    d_gains.assign(padded(band.count), 1);
    d_variances.assign(d_gains.size(), 0);
    d_carrier_turns.resize(2 * d_stride);
    for (size_t k = 0; k < d_stride; ++k) {
        const cfloat turn =
            power_of_i(d_turns_per_carrier * (d_reach.first + static_cast<ptrdiff_t>(k)));
        d_carrier_turns[k] = turn.real();
        d_carrier_turns[d_stride + k] = turn.imag();
    }
    make_terms();
    set_response(nullptr, 0);
}

void spread_filter::make_terms()
{
    double peak = 0;
    double energy = 0;
    for (const cdouble tap : d_taps) {
        peak = std::max(peak, std::abs(tap));
        energy += std::norm(tap);
    }
    d_terms = {};
    d_error_terms.clear();
    const auto stride = static_cast<ptrdiff_t>(d_stride);
    double kept_energy = 0;
    for (size_t index = 0; index < d_taps.size(); ++index) {
        const ptrdiff_t d = d_first_tap + static_cast<ptrdiff_t>(index);
        const ptrdiff_t carriers = divide_down(d, d_phases);
        const auto phase = static_cast<ptrdiff_t>(wrap(d, d_phases));
        const ptrdiff_t shift = d_band.first + carriers - d_reach.first;
        for (ptrdiff_t symbol = 0; symbol < 4; ++symbol) {
            const cdouble weight =
                d_taps[index] * cdouble(power_of_i(-symbol - d_turns_per_carrier * carriers));
            const double parts[] = {weight.real(), -weight.imag()};
            for (ptrdiff_t part = 0; part < 2; ++part) {
                if (std::abs(parts[part]) > negligible_part * peak) {
                    d_terms[symbol].push_back(
                        {(2 * phase + part) * stride + shift, static_cast<float>(parts[part])});
                }
            }
        }
        const double share = std::norm(d_taps[index]) / energy;
        if (share > negligible_share / d_phases) {
            d_error_terms.push_back({phase * stride + shift, static_cast<float>(share)});
            kept_energy += share;
        }
    }
    for (vec::term& term : d_error_terms) {
        term.weight /= kept_energy;
    }
}

void spread_filter::deal(const cfloat* spectrum, float* planes)
{
    d_reach.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        vec::deinterleave(planes + offset, d_stride, as_floats(spectrum + d_phases * bin),
                          2 * d_phases, length, d_scratch.data());
    });
}

void spread_filter::set_response(const cfloat* response, float noise)
{
    if (response != nullptr) {
        deal(response, d_equaliser.data());
    }
    for (size_t phase = 0; phase < d_phases; ++phase) {
        float* planes = &d_equaliser[2 * phase * d_stride];
        // A flat channel stands in for the padding too, which would otherwise drift.
        const size_t known = response == nullptr ? 0 : d_reach.count;
        std::fill(planes + known, planes + d_stride, 1);
        std::fill(planes + d_stride + known, planes + 2 * d_stride, 0);
        loops::mmse_planes(planes, d_stride, &d_errors[phase * d_stride], noise, d_stride);
        vec::multiply_planes(planes, d_carrier_turns.data(), d_stride, d_stride);
    }
    vec::weighted_sum(d_scratch.data(), d_errors.data(), d_error_terms.data(), d_error_terms.size(),
                      d_gains.size());
    loops::unbias(d_gains.data(), d_variances.data(), d_scratch.data(), d_gains.size());
}

void spread_filter::apply(const cfloat* spectrum, size_t symbol, float* values)
{
    deal(spectrum, d_planes.data());
    for (size_t plane = 0; plane < d_planes.size(); plane += 2 * d_stride) {
        vec::multiply_planes(&d_planes[plane], &d_equaliser[plane], d_stride, d_stride);
    }
    const std::vector<vec::term>& terms = d_terms[symbol % 4];
    vec::weighted_sum(d_scratch.data(), d_planes.data(), terms.data(), terms.size(),
                      d_gains.size());
    d_band.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        vec::multiply(values + bin, &d_scratch[offset], &d_gains[offset], length);
    });
}

void spread_filter::unbias(float* values) const
{
    d_band.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        vec::multiply(values + bin, values + bin, &d_gains[offset], length);
    });
}

void spread_filter::copy_variances(float* variances) const
{
    d_band.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        std::copy_n(&d_variances[offset], length, variances + bin);
    });
}

} // namespace gr::postofdm::kernel
