// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/preamble_sync.h>

#include "link/hann_window.h"

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/link/delay_profile.h>

namespace gr::postofdm::kernel {
namespace {

// A bin this much stronger than the median tone holds an interferer, and loses weight.
constexpr float interferer_ratio = 16;
// So does one that varies from period to period by this much of the median tone's power.
constexpr float tolerated_variation = 2;
// The right tones give an impulse response with at least this much more kurtosis than noise has.
constexpr float least_peakiness = 1.6F;
// Periods where the taper is lower than this say little about the carrier offset or the echoes.
constexpr double useful_taper = 0.6;

} // namespace

preamble_sync::preamble_sync(const burst_format& format)
    : d_format(format), d_period(format.lead_in().period()),
      d_slack(2 + format.lead_in().periods() / 4),
      d_count(format.lead_in().periods() + 2 * d_slack),
      d_forward(d_period, fft::direction::forward), d_inverse(d_period, fft::direction::inverse),
      d_smooth(hann_window(2 * d_period), d_period, 1), d_samples((d_count + 1) * d_period),
      d_spectra(d_count * d_period), d_folded(d_period), d_mask(d_period), d_matches(d_count),
      d_powers(d_period), d_scratch(d_period)
{
    const std::vector<int>& bins = format.lead_in().tone_bins();
    for (size_t tone = 0; tone < bins.size(); ++tone) {
        const double place = (bins[tone] - bins.front() + 1.0) / (bins.back() - bins.front() + 2);
        const auto hann = static_cast<float>(std::pow(std::sin(pi * place), 2));
        d_tone_bins.push_back(wrap(bins[tone], d_period));
        d_conjugate_tones.push_back(std::conj(format.lead_in().tone_values()[tone]));
        d_windowed_tones.push_back(hann * d_conjugate_tones.back());
    }
}

std::optional<burst_timing> preamble_sync::synchronise(const cfloat* core, double coarse_frequency)
{
    if (!transform_periods(core, coarse_frequency)) {
        return std::nullopt;
    }
    if (suppress_interference()) {
        transform_smoothly();
        suppress_interference();
    }
    const double refinement = align_periods();
    fold_core();
    const std::optional<int> shift = find_tone_shift();
    if (!shift) {
        return std::nullopt;
    }
    const size_t rough_delay = strongest_delay(impulse_response(*shift, d_conjugate_tones));
    correlate_periods(*shift);
    ptrdiff_t start = find_start(rough_delay);
    const double cycles = fit_cycles_per_period(start);

    fold_preamble(start, cycles);
    const size_t delay = strongest_delay(impulse_response(*shift, d_windowed_tones));
    const auto half = static_cast<ptrdiff_t>(d_period / 2);
    start +=
        static_cast<ptrdiff_t>(wrap(static_cast<ptrdiff_t>(delay) - start + half, d_period)) - half;
    const window_placement window =
        place_window(d_powers.data(), d_period, delay, std::lround(d_format.widest_delay_span()),
                     d_format.shape().guard(), d_scratch.data());
    return burst_timing{start + window.start - static_cast<ptrdiff_t>(look_back()),
                        coarse_frequency + (*shift + refinement + cycles) / d_period,
                        window.centre - window.start};
}

bool preamble_sync::transform_periods(const cfloat* core, double frequency)
{
    const vec::moments level = vec::measure(core, d_format.lead_in().periods() * d_period);
    if (level.power < 1e-30) {
        return false;
    }
    cfloat* samples = &d_samples[d_period / 2];
    vec::shift_frequency(samples, core - look_back(), cfloat(level.mean),
                         1 / (std::sqrt(level.power) * d_period), -frequency, d_spectra.size());
    for (size_t period = 0; period < d_count; ++period) {
        std::copy_n(d_forward.execute(samples + period * d_period), d_period, spectrum(period));
    }
    return true;
}

void preamble_sync::transform_smoothly()
{
    for (size_t period = 0; period < d_count; ++period) {
        const cfloat* bins = d_smooth.analyse(&d_samples[period * d_period], d_period / 2);
        std::copy_n(bins, d_period, spectrum(period));
    }
}

bool preamble_sync::suppress_interference()
{
    const size_t periods = d_format.lead_in().periods();
    std::fill(d_powers.begin(), d_powers.end(), 0);
    for (size_t period = d_slack; period < d_slack + periods; ++period) {
        const cfloat* bins = spectrum(period);
        for (size_t bin = 0; bin < d_period; ++bin) {
            d_powers[bin] += std::norm(bins[bin]);
        }
    }
    const carrier_band band = d_format.searched_tones();
    band.for_each_run(d_period, [&](size_t offset, size_t bin, size_t length) {
        std::copy_n(&d_powers[bin], length, &d_scratch[offset]);
    });
    float* median = &d_scratch[band.count - d_tone_bins.size() / 2 - 1];
    std::nth_element(d_scratch.data(), median, d_scratch.data() + band.count);
    const float tone = *median;

    bool found = false;
    band.for_each_run(d_period, [&](size_t /*offset*/, size_t first, size_t length) {
        for (size_t bin = first; bin < first + length; ++bin) {
            if (d_powers[bin] <= tolerated_variation * tone) {
                continue;
            }
            float variation = 0;
            for (size_t period = d_slack + 1; period < d_slack + periods; ++period) {
                variation += std::norm(spectrum(period)[bin] - spectrum(period - 1)[bin]) / 2;
            }
            const float weight =
                tone / std::max(d_powers[bin] / interferer_ratio, variation / tolerated_variation);
            found = found || weight < 1;
            for (size_t period = 0; weight < 1 && period < d_count; ++period) {
                spectrum(period)[bin] *= weight;
            }
        }
    });
    return found;
}

double preamble_sync::align_periods()
{
    // Over a long preamble, the error of the trigger's frequency would add up to whole cycles.
    const preamble& known = d_format.lead_in();
    const carrier_band band = d_format.searched_tones();
    double cycles = 0;
    for (size_t lag = 3; 2 * lag <= known.periods(); lag *= 3) {
        cdouble sum = 0;
        for (size_t period = d_slack; period + lag < d_count - d_slack; ++period) {
            band.for_each_run(d_period, [&](size_t /*offset*/, size_t bin, size_t length) {
                sum += vec::correlate(spectrum(period + lag) + bin, spectrum(period) + bin, length);
            });
        }
        cycles += std::arg(sum * phasor(-cycles * lag)) / (2 * pi * lag);
    }
    for (size_t period = 1; cycles != 0 && period < d_count; ++period) {
        vec::shift_frequency(spectrum(period), spectrum(period), 0, phasor(-cycles * period), 0,
                             d_period);
    }
    return cycles;
}

void preamble_sync::fold_core()
{
    std::fill(d_folded.begin(), d_folded.end(), cfloat{});
    for (size_t period = d_slack; period < d_count - d_slack; ++period) {
        const cfloat* bins = spectrum(period);
        for (size_t bin = 0; bin < d_period; ++bin) {
            d_folded[bin] += bins[bin];
        }
    }
}

const cfloat* preamble_sync::impulse_response(int shift, const std::vector<cfloat>& factors)
{
    const size_t offset = wrap(shift, d_period);
    cfloat* bins = d_inverse.input();
    for (size_t tone = 0; tone < d_tone_bins.size(); ++tone) {
        const size_t bin = d_tone_bins[tone] + offset;
        bins[d_tone_bins[tone]] = d_folded[bin < d_period ? bin : bin - d_period] * factors[tone];
    }
    return d_inverse.execute();
}

std::optional<int> preamble_sync::find_tone_shift()
{
    // Only the right shift strips the tones' phases and leaves a few peaks, whatever the echoes.
    const auto reach = static_cast<int>(std::min(d_format.max_offset() / 2 + 0.55, d_period / 2.0));
    int best_shift = 0;
    float best_sum = 0;
    double best_power = 0;
    for (int shift = -reach; shift <= reach; ++shift) {
        const cfloat* response = impulse_response(shift, d_conjugate_tones);
        const float sum = vec::fourth_power_sum(response, d_period);
        if (sum > best_sum) {
            best_shift = shift;
            best_sum = sum;
            best_power = vec::measure(response, d_period).power;
        }
    }
    // With few tones even the true preamble is not very peaky; the header's CRC then decides.
    const float needed = std::min(least_peakiness, d_tone_bins.size() / 16.0F);
    if (best_sum > needed * 2 * best_power * best_power * d_period) {
        return best_shift;
    }
    return std::nullopt;
}

size_t preamble_sync::strongest_delay(const cfloat* response)
{
    std::transform(response, response + d_period, d_powers.begin(),
                   [](cfloat value) { return std::norm(value); });
    return std::max_element(d_powers.begin(), d_powers.end()) - d_powers.begin();
}

void preamble_sync::correlate_periods(int shift)
{
    std::fill(d_mask.begin(), d_mask.end(), cfloat{});
    const size_t offset = wrap(shift, d_period);
    for (const size_t tone_bin : d_tone_bins) {
        const size_t bin = tone_bin + offset - (tone_bin + offset < d_period ? 0 : d_period);
        d_mask[bin] = d_folded[bin] == cfloat{} ? 0 : 1;
    }
    const auto periods = static_cast<float>(d_format.lead_in().periods());
    float core_energy = 0;
    for (size_t period = 0; period < d_count; ++period) {
        cfloat* bins = spectrum(period);
        vec::multiply(bins, bins, d_mask.data(), d_period);
        const float energy = vec::correlate(bins, bins, d_period).real();
        const cfloat correlation = vec::correlate(bins, d_folded.data(), d_period);
        d_matches[period] = {correlation, correlation.real(), energy};
        if (period >= d_slack && period < d_count - d_slack) {
            d_matches[period].amplitude = (correlation.real() - energy) * periods / (periods - 1);
            core_energy += energy / periods;
        }
    }
    for (period_match& match : d_matches) {
        match.weight = core_energy / std::max({match.weight, core_energy, 1e-30F});
    }
}

ptrdiff_t preamble_sync::find_start(size_t delay) const
{
    // The tones give the start only modulo a period. The taper tells which period.
    const preamble& known = d_format.lead_in();
    const auto period = static_cast<ptrdiff_t>(d_period);
    const ptrdiff_t earliest = -known.core_start() - period / 2;
    const ptrdiff_t first =
        earliest + static_cast<ptrdiff_t>(wrap(static_cast<ptrdiff_t>(delay) - earliest, d_period));
    ptrdiff_t best_start = first;
    double best_fit = 0;
    for (ptrdiff_t step = 0; step <= static_cast<ptrdiff_t>(2 * d_slack); ++step) {
        const ptrdiff_t start = first + step * period;
        double match = 0;
        double norm = 1e-30;
        for (size_t index = 0; index < d_count; ++index) {
            const double taper = known.mean_taper(static_cast<ptrdiff_t>(index) * period - start);
            match += d_matches[index].weight * taper * d_matches[index].amplitude;
            norm += d_matches[index].weight * taper * taper;
        }
        const double fit = match / std::sqrt(norm);
        if (fit > best_fit) {
            best_fit = fit;
            best_start = start;
        }
    }
    return best_start;
}

double preamble_sync::fit_cycles_per_period(ptrdiff_t start) const
{
    double weights = 1e-30;
    double times = 0;
    double squares = 0;
    double angles = 0;
    double products = 0;
    for (size_t index = 0; index < d_count; ++index) {
        const double taper =
            d_format.lead_in().mean_taper(static_cast<ptrdiff_t>(index * d_period) - start);
        if (taper > useful_taper) {
            const double weight = d_matches[index].weight * taper * taper;
            const double angle = std::arg(d_matches[index].correlation);
            weights += weight;
            times += weight * index;
            squares += weight * index * index;
            angles += weight * angle;
            products += weight * index * angle;
        }
    }
    const double spread = squares - times * times / weights;
    return spread > 1e-3 ? (products - times * angles / weights) / (2 * pi * spread) : 0;
}

void preamble_sync::fold_preamble(ptrdiff_t start, double cycles_per_period)
{
    std::fill(d_folded.begin(), d_folded.end(), cfloat{});
    for (size_t index = 0; index < d_count; ++index) {
        const double taper =
            d_format.lead_in().mean_taper(static_cast<ptrdiff_t>(index * d_period) - start);
        if (taper > useful_taper) {
            const cfloat factor(d_matches[index].weight * taper *
                                phasor(-cycles_per_period * index));
            const cfloat* bins = spectrum(index);
            for (size_t bin = 0; bin < d_period; ++bin) {
                d_folded[bin] += factor * bins[bin];
            }
        }
    }
}

} // namespace gr::postofdm::kernel
