// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/peak_reducer.h>

#include "dsp/windowed_sinc.h"
#include "waveform/peak_loops.h"

#include <gnuradio/postofdm/dsp/fft.h>
#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/require.h>

#include <cmath>
#include <functional>
#include <utility>

namespace gr::postofdm::kernel {
namespace {

constexpr auto phases = static_cast<ptrdiff_t>(peak_reducer::oversampling);

// The pulse's window. Its sidelobes are 90 dB down, beyond a main lobe of 3.95 bins either way.
constexpr double pulse_beta = 12;
constexpr double main_lobe_bins = 3.95;
// The pulse is made long enough that its flat part covers this share of the carriers.
constexpr double wanted_coverage = 0.94;
constexpr size_t quarter_reach = 4;
// The complex values of a 256-bit vector.
constexpr size_t lane_step = 4;

// The limit follows the mean only once that has fallen by 0.2 dB.
constexpr double slack = 1.047;
// A peak is cancelled to 0.07 dB below the limit, so that its neighbours seldom lift it over again.
constexpr double undershoot = 0.985;
constexpr double foresight = 0.5;
constexpr int most_sweeps = 100;
// A limit that cannot be met would otherwise drag the mean down without end.
constexpr double least_kept_power = 0.25;
constexpr float largest_value = 1e15F;

/// From one frequency to another, in carrier spacings.
struct band {
    double low;
    double high;
};

/// Where the signal has power: up to one spacing beyond each carrier, and across single gaps.
std::vector<band> occupied_bands(const carrier_map& carriers)
{
    std::vector<band> bands;
    for (const int carrier : carriers.ascending()) {
        if (bands.empty() || bands.back().high < carrier - 1) {
            bands.push_back({carrier - 1.0, 0});
        }
        bands.back().high = carrier + 1.0;
    }
    return bands;
}

/// The share of the bands that lies at least `margin` from their edges.
double coverage(const std::vector<band>& bands, double margin)
{
    double inner = 0;
    double whole = 0;
    for (const band& part : bands) {
        inner += std::max(0.0, part.high - part.low - 2 * margin);
        whole += part.high - part.low;
    }
    return inner / whole;
}

/// An index of the oversampled signal, as a sample and a phase.
std::pair<ptrdiff_t, size_t> split(ptrdiff_t index)
{
    const size_t phase = static_cast<size_t>(index) % peak_reducer::oversampling;
    return {(index - static_cast<ptrdiff_t>(phase)) / phases, phase};
}

/// For the value halfway from a complex sample to the next.
std::vector<vec::term> midpoint_filter(const windowed_sinc& sinc)
{
    std::vector<vec::term> terms;
    for (size_t tap = 0; tap < sinc.taps; ++tap) {
        const auto offset = static_cast<ptrdiff_t>(tap + 1 - sinc.taps / 2);
        terms.push_back({2 * offset, static_cast<float>(sinc.weight(tap, 0.5))});
    }
    return terms;
}

} // namespace

peak_reducer::peak_reducer(double max_papr_db, size_t fft_size, const std::vector<int>& carriers)
{
    set_max_papr_db(max_papr_db);
    const carrier_map map(fft_size, carriers);
    design_pulse(map);
    design_filters(map);
}

double peak_reducer::checked(double max_papr_db)
{
    return require_range("max_papr_db", max_papr_db, lowest_papr_db, highest_papr_db);
}

void peak_reducer::set_max_papr_db(double max_papr_db)
{
    d_ratio = std::pow(10, checked(max_papr_db) / 10);
}

void peak_reducer::design_pulse(const carrier_map& carriers)
{
    const std::vector<band> bands = occupied_bands(carriers);
    // One bin of the window, in carrier spacings.
    const auto bin = [&] { return static_cast<double>(carriers.fft_size()) / (2 * d_half_pulse); };
    d_half_pulse = 64;
    while (d_half_pulse < 2 * carriers.fft_size() &&
           coverage(bands, main_lobe_bins * bin()) < wanted_coverage) {
        d_half_pulse *= 2;
    }

    // Equal tones, a main lobe clear of each edge, under the window.
    fft inverse(2 * d_half_pulse * oversampling, fft::direction::inverse);
    for (const band& part : bands) {
        const auto first = static_cast<ptrdiff_t>(std::ceil(part.low / bin() + main_lobe_bins));
        const auto last = static_cast<ptrdiff_t>(std::floor(part.high / bin() - main_lobe_bins));
        for (ptrdiff_t tone = first; tone <= last; ++tone) {
            inverse.input()[wrap(tone, inverse.size())] = 1;
        }
    }
    const cfloat* bins = inverse.input();
    d_is_real = std::equal(bins + 1, bins + inverse.size(),
                           std::make_reverse_iterator(bins + inverse.size()));
    const cfloat* tones = inverse.execute();
    const auto half = static_cast<ptrdiff_t>(d_half_pulse * oversampling);
    const auto padded = static_cast<ptrdiff_t>((d_half_pulse + lane_step) * oversampling);
    for (ptrdiff_t shift = 1 - phases; shift < phases; ++shift) {
        for (ptrdiff_t time = shift - padded; time < shift + padded; time += phases) {
            const double position = static_cast<double>(time) / half;
            const double window = std::abs(time) < half ? kaiser_window(position, pulse_beta) : 0;
            const cfloat tap =
                tones[wrap(time, inverse.size())] * static_cast<float>(window / tones[0].real());
            d_pulse.emplace_back(tap.real(), d_is_real ? tap.real() : tap.imag());
        }
    }
}

void peak_reducer::design_filters(const carrier_map& carriers)
{
    // The nearer that the carriers come to half the sample rate, the sharper the filter must be.
    const std::vector<int> used = carriers.ascending();
    const double edge = (std::max(-used.front(), used.back()) + 1.0) / carriers.fft_size();
    const auto half = static_cast<size_t>(std::clamp(2 / std::max(0.5 - edge, 1e-3), 32.0, 256.0));
    d_halves = midpoint_filter({2 * half, 4});
    // The second doubling finds half of its band empty.
    d_quarters = midpoint_filter({2 * quarter_reach, 6});
    d_half_filter = lane_step * divide_up(half + quarter_reach, lane_step);
}

float peak_reducer::reduce(cfloat* samples, size_t count)
{
    if (count == 0) {
        return 1;
    }
    load(samples, count);
    const double energy = vec::measure(samples, count).power * count;
    settle(0, count, count);
    const float common = vec::correlate(plane(0), samples, count).real();
    add_correction(samples);
    return energy > 0 ? static_cast<float>(common / energy) : 1;
}

void peak_reducer::reduce_part(cfloat* samples, size_t count, size_t first, size_t last)
{
    require(first <= last && last <= count, "last", last, "from first to count");
    load(samples, count);
    const size_t active = count - std::count(samples, samples + count, cfloat{});
    if (active > 0) {
        settle(first, last, active);
        add_correction(samples);
    }
}

void peak_reducer::load(cfloat* samples, size_t count)
{
    vec::copy_within(as_floats(samples), as_floats(samples), largest_value, 2 * count);
    d_count = count;
    d_stride = lane_step * divide_up(count, lane_step) + 2 * d_half_filter + 2 * lane_step;
    grow(d_planes, (oversampling + 1) * d_stride);
    std::fill_n(as_floats(d_planes.data()), 2 * (oversampling + 1) * d_stride, 0.0F);
    std::copy_n(samples, count, plane(0));
}

void peak_reducer::add_correction(cfloat* samples)
{
    std::transform(samples, samples + d_count, plane(correction), samples, std::plus<>());
}

cfloat* peak_reducer::plane(size_t phase)
{
    return d_planes.data() + phase * d_stride + d_half_filter + lane_step;
}

cfloat peak_reducer::fine(ptrdiff_t index)
{
    const auto [time, phase] = split(index);
    return plane(phase)[time];
}

void peak_reducer::interpolate(ptrdiff_t first, ptrdiff_t last)
{
    const auto filter = [&](const std::vector<vec::term>& terms, size_t phase, ptrdiff_t margin) {
        vec::weighted_sum(as_floats(plane(phase) + first - margin),
                          as_floats(plane(0) + first - margin), terms.data(), terms.size(),
                          2 * (last - first + 2 * margin));
    };
    filter(d_halves, 2, quarter_reach);
    for (const ptrdiff_t phase : {1, 3}) {
        // The taps fall on planes 0 and 2 in turn.
        for (size_t tap = 0; tap < d_quarters.size(); ++tap) {
            const auto [time, source] = split(phase + 1 + 2 * (tap - quarter_reach));
            d_quarters[tap].offset = 2 * (time + static_cast<ptrdiff_t>(source * d_stride));
        }
        filter(d_quarters, phase, 0);
    }
}

void peak_reducer::settle(size_t first, size_t last, size_t active)
{
    const auto count = static_cast<ptrdiff_t>(d_count);
    const auto mean_power = [&] { return vec::measure(plane(0), d_count).power * count / active; };
    // A signal that starts at once overshoots just before its first sample.
    const ptrdiff_t from = static_cast<ptrdiff_t>(first) - 1;
    const auto to = static_cast<ptrdiff_t>(last);
    const ptrdiff_t end_zone = std::min<ptrdiff_t>(d_half_filter, count);
    const double first_power = mean_power();
    double power = first_power;
    interpolate(from, to);
    for (int round = 0; round < most_sweeps; ++round) {
        // Cancelling lowers the mean, and with it the limit. Aiming at where it is heading saves
        // cancelling each peak many times over.
        const double before = std::exchange(
            power, std::clamp(slack * mean_power(), least_kept_power * first_power, first_power));
        const double limit = d_ratio * power;
        const double aim = undershoot * limit * std::pow(std::min(power / before, 1.0), foresight);
        if (!sweep(from, to, static_cast<float>(limit), static_cast<float>(std::sqrt(aim)))) {
            break;
        }
        // A pulse is cut off at the signal's ends, which changes what lies between the samples.
        interpolate(-1, end_zone);
        interpolate(count - end_zone, count);
    }
}

bool peak_reducer::sweep(ptrdiff_t first, ptrdiff_t last, float limit, float amplitude)
{
    bool found = false;
    for (ptrdiff_t at = first;; ++at) {
        at += static_cast<ptrdiff_t>(
            peak_loops::first_above(plane(0) + at, d_stride, last - at, limit));
        if (at == last) {
            return found;
        }
        ptrdiff_t top = at * phases;
        for (ptrdiff_t next = top + 1; next < last * phases; ++next) {
            if (std::norm(fine(next)) > std::norm(fine(top))) {
                top = next;
            } else if (next >= (at + 1) * phases) {
                break;
            }
        }
        cancel(top, amplitude);
        found = true;
    }
}

void peak_reducer::cancel(ptrdiff_t index, float amplitude)
{
    const cfloat peak = fine(index);
    const cfloat excess = peak * (1 - amplitude / std::sqrt(std::norm(peak)));
    const auto [time, own_phase] = split(index);
    // Whole, aligned vectors are much the fastest to update.
    const ptrdiff_t start = time - static_cast<ptrdiff_t>(d_half_pulse);
    const auto skew = static_cast<ptrdiff_t>(wrap(start, lane_step));
    const ptrdiff_t first = std::max<ptrdiff_t>(start - skew, 0);
    const size_t count = std::min(start - skew + 2 * d_half_pulse + lane_step, d_count) - first;
    const size_t row = d_pulse.size() / (2 * oversampling - 1);
    const cfloat* pulse = &d_pulse[(phases - 1 - own_phase) * row + lane_step + first - start];
    peak_loops::subtract_pulse(plane(0) + first, d_stride, {pulse, row, d_is_real}, excess, count);
}

} // namespace gr::postofdm::kernel
