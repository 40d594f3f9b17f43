// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/interference.h"

#include <algorithm>
#include <cmath>

namespace gr::postofdm::simulated {
namespace {

constexpr double random_tone_spread = 0.25;

size_t samples_in(double seconds, double rate)
{
    return std::max<size_t>(1, std::llround(seconds * rate));
}

} // namespace

interference::interference(const interference_settings& given, double rate, uint64_t seed)
{
    const bool is_random = given.tone_frequencies.empty();
    std::vector<double> frequencies;
    std::vector<double> powers;
    for (size_t k = 0; k < given.tone_powers.size(); ++k) {
        const double frequency = is_random ? 0 : given.tone_frequencies[k] / rate;
        // The radio's filter stops what lies outside its band.
        if (std::abs(frequency) <= 0.5) {
            frequencies.push_back(frequency);
            powers.push_back(given.tone_powers[k]);
        }
    }
    if (!frequencies.empty()) {
        d_tones.emplace(frequencies, powers, seed,
                        kernel::tone_options{std::min(given.tone_bandwidth / rate, 0.5),
                                             given.tone_drift / rate / rate,
                                             is_random ? random_tone_spread : 0});
    }
    if (given.impulse_power > 0) {
        const size_t interval = samples_in(1 / given.impulse_rate, rate);
        d_impulses.emplace(given.impulse_power,
                           std::min(interval, samples_in(given.impulse_length, rate)), interval,
                           seed);
    }
    if (given.gain_step_db > 0) {
        d_steps.emplace(given.gain_step_db, samples_in(1 / given.gain_step_rate, rate), seed);
    }
}

void interference::apply(cfloat* samples, size_t count)
{
    if (d_tones) {
        d_tones->apply(samples, count, samples);
    }
    if (d_impulses) {
        d_impulses->apply(samples, count, samples);
    }
}

void interference::step_gain(cfloat* samples, size_t count)
{
    if (d_steps) {
        d_steps->apply(samples, count, samples);
    }
}

} // namespace gr::postofdm::simulated
