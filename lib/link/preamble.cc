// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/preamble.h>

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t fewest_periods = 4;
constexpr size_t most_periods = 1024;
// The share of the first symbol's energy that may lie under the preamble.
constexpr double harmless_overlap = 1e-4;

std::vector<int> even_carriers_halved(const carrier_map& carriers)
{
    std::vector<int> bins;
    for (const int carrier : carriers.ascending()) {
        if (carrier % 2 == 0) {
            bins.push_back(carrier / 2);
        }
    }
    require(bins.size() >= 6, "the number of even carriers", bins.size(),
            "at least 6, for the preamble");
    return bins;
}

/// Few or scattered tones need more time for the same certainty of detection.
size_t suitable_periods(const std::vector<int>& bins)
{
    const size_t searched = bins.back() - bins.front() + 11;
    return std::clamp(divide_up(250 * searched, bins.size() * bins.size()), fewest_periods,
                      most_periods);
}

size_t peak_index(const std::vector<float>& pulse)
{
    const auto is_weaker = [](float left, float right) { return std::abs(left) < std::abs(right); };
    return std::max_element(pulse.begin(), pulse.end(), is_weaker) - pulse.begin();
}

size_t earliest_body_start(const std::vector<float>& taper, const std::vector<float>& pulse,
                           size_t step)
{
    const double limit = harmless_overlap * checked_pulse_energy(pulse);
    size_t overlap = 0;
    for (; overlap + step <= pulse.size(); overlap += step) {
        const size_t tried = overlap + step;
        double energy = 0;
        for (size_t k = 0; k < tried; ++k) {
            energy += std::pow(pulse[k] * taper[taper.size() - tried + k], 2);
        }
        if (energy > limit) {
            break;
        }
    }
    return taper.size() - overlap;
}

} // namespace

preamble::preamble(const waveform& shape, const carrier_map& carriers, size_t periods)
    : d_period(shape.fft_size() / 2), d_tone_bins(even_carriers_halved(carriers)),
      d_tone_values(known_cells(d_tone_bins.size())),
      d_periods(periods == 0 ? suitable_periods(d_tone_bins)
                             : require_range("preamble_periods", periods, 3, most_periods))
{
    std::vector<float> taper = shape.pulse();
    const size_t peak = peak_index(taper);
    for (float& tap : taper) {
        tap /= shape.pulse()[peak];
    }
    const size_t core = d_periods * d_period;
    const double flat = std::max(0.0, std::round(core - checked_pulse_energy(taper)));
    taper.insert(taper.begin() + static_cast<ptrdiff_t>(peak), static_cast<size_t>(flat), 1);

    double moment = 0;
    d_taper_sums.assign(1, 0);
    for (size_t k = 0; k < taper.size(); ++k) {
        moment += (k + 0.5) * taper[k] * taper[k];
        d_taper_sums.push_back(d_taper_sums.back() + taper[k]);
    }
    d_core_start = std::lround(moment / checked_pulse_energy(taper) - core / 2.0);
    d_body_start = earliest_body_start(taper, shape.pulse(), d_period / 2);

    fft inverse(d_period, fft::direction::inverse);
    const auto amplitude =
        static_cast<float>(std::sqrt(shape.carrier_power() * carriers.size() / d_tone_bins.size()));
    for (size_t tone = 0; tone < d_tone_bins.size(); ++tone) {
        inverse.input()[wrap(d_tone_bins[tone], d_period)] = amplitude * d_tone_values[tone];
    }
    const cfloat* one_period = inverse.execute();
    for (size_t k = 0; k < taper.size(); ++k) {
        d_samples.push_back(taper[k] * one_period[k % d_period]);
    }
}

double preamble::mean_taper(ptrdiff_t first) const
{
    const auto sum_before = [this](ptrdiff_t index) {
        return d_taper_sums[std::clamp<ptrdiff_t>(index, 0, d_samples.size())];
    };
    return (sum_before(first + static_cast<ptrdiff_t>(d_period)) - sum_before(first)) / d_period;
}

} // namespace gr::postofdm::kernel
