// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/spread_filter.h>

#include <gnuradio/postofdm/dsp/planes.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

// A symmetric pulse has a real spectrum but for its first tap, which has no mirror image. Parts
// this far below the peak are dropped; they lie well under the truncation's own error.
constexpr double negligible_part = 2e-4;
// Taps with less than this share of the energy are left out of a carrier's average.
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

size_t checked_spread_length(const std::vector<float>& pulse, size_t fft_size)
{
    require(pulse.size() % checked_oqam_size(fft_size) == 0 && !pulse.empty(),
            "the length of pulse", pulse.size(), "a multiple of fft_size");
    return pulse.size();
}

spread_filter::spread_filter(const std::vector<float>& pulse, size_t fft_size, symbol_window window,
                             std::optional<size_t> delta, double frequency)
    : d_fft_size(fft_size), d_window(window), d_frequency(frequency)
{
    // Without truncation the taps only serve average(), which a few of them settle.
    const size_t widest = (pulse.size() - 1) / 2;
    const size_t reach = delta ? require_range("delta", *delta, 0, widest)
                               : std::min(2 * pulse.size() / fft_size, widest);
    const size_t upsampling = window.size / pulse.size();
    const double scale = 1 / (checked_pulse_energy(pulse) * window.size);

    fft inverse(window.size, fft::direction::inverse);
    for (size_t k = 0; k < pulse.size(); ++k) {
        inverse.input()[k] = pulse[k] * cfloat(phasor(-frequency * k));
    }
    const cfloat* spectrum = inverse.execute();
    d_first_tap = std::lround(frequency * window.size) - static_cast<ptrdiff_t>(upsampling * reach);
    d_spectrum.resize(upsampling * (2 * reach + 1));
    for (size_t k = 0; k < d_spectrum.size(); ++k) {
        d_spectrum[k] = scale * cdouble(spectrum[wrap(d_first_tap + k, window.size)]);
    }
    d_terms.resize(2 * d_spectrum.size());
    if (!delta) {
        d_whole = {std::move(inverse), analysis_bank(pulse, fft_size, scale),
                   aligned_vector<cfloat>(pulse.size())};
    }
    set_band({0, fft_size});
}

void spread_filter::set_band(carrier_band band)
{
    const ptrdiff_t lowest = divide_down(d_first_tap, phases());
    const size_t extra = divide_down(d_first_tap + d_spectrum.size() - 1, phases()) - lowest;
    d_band = band;
    d_reach = {band.first + lowest, std::max(band.count + extra, d_whole ? d_fft_size : 0)};
    d_stride = padded(std::max(padded(band.count) + extra, d_reach.count));
    d_scratch.resize(2 * planes_size());
    d_sums.assign(padded(band.count), 0);
    d_signs.resize(d_sums.size());
    for (size_t k = 0; k < d_signs.size(); ++k) {
        d_signs[k] = (band.first + k) % 2 == 0 ? 1 : -1;
    }

    const double turns_per_carrier = d_whole ? 0 : 1.0 * d_window.lead / d_fft_size - 0.25;
    d_twiddles.resize(2 * d_stride);
    for (size_t k = 0; k < d_stride; ++k) {
        const cdouble turn = phasor(turns_per_carrier * (d_reach.first + static_cast<double>(k)));
        d_twiddles[k] = static_cast<float>(turn.real());
        d_twiddles[d_stride + k] = static_cast<float>(turn.imag());
    }
    make_taps();
}

void spread_filter::make_taps()
{
    double peak = 0;
    double energy = 0;
    for (const cdouble value : d_spectrum) {
        peak = std::max(peak, std::abs(value));
        energy += std::norm(value);
    }
    d_negligible = static_cast<float>(negligible_part * peak);
    d_taps.resize(d_window.symbols * d_spectrum.size());
    d_shares.clear();
    double kept_energy = 0;
    for (size_t k = 0; k < d_spectrum.size(); ++k) {
        const ptrdiff_t d = d_first_tap + static_cast<ptrdiff_t>(k);
        const ptrdiff_t carriers = divide_down(d, phases());
        const auto plane = static_cast<ptrdiff_t>(wrap(d, phases()) * d_stride);
        const ptrdiff_t shift = d_band.first + carriers - d_reach.first;
        const double turned = carriers * (1.0 * d_window.lead / d_fft_size - 0.25);
        for (size_t index = 0; index < d_window.symbols; ++index) {
            const double position = d_window.lead + index * d_fft_size / 2.0;
            const cfloat weight(d_spectrum[k] * phasor(d * position / d_window.size - turned));
            d_taps[index * d_spectrum.size() + k] = {2 * plane + shift, weight};
        }
        const double share = std::norm(d_spectrum[k]) / energy;
        if (share > negligible_share / phases()) {
            d_shares.push_back({plane + shift, static_cast<float>(share)});
            kept_energy += share;
        }
    }
    for (vec::term& term : d_shares) {
        term.weight /= kept_energy;
    }
}

void spread_filter::decompose(const cfloat* spectrum, float* planes)
{
    d_reach.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        vec::deinterleave(planes + offset, d_stride, as_floats(spectrum + phases() * bin),
                          2 * phases(), length, d_scratch.data());
    });
}

void spread_filter::average(const float* per_bin, float* per_carrier) const
{
    vec::weighted_sum(per_carrier, per_bin, d_shares.data(), d_shares.size(), outputs());
}

void spread_filter::load(const float* planes)
{
    d_planes = planes;
    if (!d_whole) {
        return;
    }
    const size_t step = phases();
    const carrier_band all{d_reach.first, d_fft_size};
    all.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        for (size_t phase = 0; phase < step; ++phase) {
            const float* real = planes + 2 * phase * d_stride + offset;
            cfloat* bins = d_whole->inverse.input() + step * bin + phase;
            for (size_t k = 0; k < length; ++k) {
                bins[step * k] = {real[k], real[d_stride + k]};
            }
        }
    });
    d_whole->inverse.execute();
}

void spread_filter::sum_taps(size_t index, cfloat rotation)
{
    const auto stride = static_cast<ptrdiff_t>(d_stride);
    const tap* taps = &d_taps[index * d_spectrum.size()];
    size_t count = 0;
    for (size_t k = 0; k < d_spectrum.size(); ++k) {
        const cfloat weight = taps[k].weight * rotation;
        d_terms[count] = {taps[k].offset, weight.real()};
        count += std::abs(weight.real()) > d_negligible ? 1 : 0;
        d_terms[count] = {taps[k].offset + stride, -weight.imag()};
        count += std::abs(weight.imag()) > d_negligible ? 1 : 0;
    }
    vec::weighted_sum(d_sums.data(), d_planes, d_terms.data(), count, outputs());
    if (index % 2 != 0) {
        vec::multiply(d_sums.data(), d_sums.data(), d_signs.data(), outputs());
    }
}

void spread_filter::filter_in_time(size_t index, cfloat rotation)
{
    auto& [inverse, bank, shifted] = *d_whole;
    vec::shift_frequency(shifted.data(), inverse.output() + d_window.lead + index * d_fft_size / 2,
                         0, rotation, -d_frequency, shifted.size());
    // Advancing the phase by a quarter of a period brings in i^-m.
    const cfloat* bins = bank.analyse(shifted.data(), -static_cast<ptrdiff_t>(d_fft_size / 4));
    d_band.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        for (size_t k = 0; k < length; ++k) {
            d_sums[offset + k] = bins[bin + k].real();
        }
    });
}

void spread_filter::apply(size_t index, cfloat rotation, const float* gains, float* values)
{
    if (d_whole) {
        filter_in_time(index, rotation);
    } else {
        sum_taps(index, rotation);
    }
    d_band.for_each_run(d_fft_size, [&](size_t offset, size_t bin, size_t length) {
        vec::multiply(values + bin, &d_sums[offset], gains + offset, length);
    });
}

} // namespace gr::postofdm::kernel
