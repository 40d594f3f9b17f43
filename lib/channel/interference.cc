// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/interference.h>

#include "channel/filter_loops.h"
#include "channel/phases.h"
#include "channel/random_streams.h"
#include "channel/sample_loops.h"
#include "dsp/windowed_sinc.h"

#include <algorithm>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

constexpr double envelope_beta = 7;
constexpr double longest_interval = 1e15;

/// Where in interval `index` its event falls, of `places` that it may take.
uint64_t event_place(uint64_t seed, random_use use, uint64_t index, size_t places)
{
    const double share = uniform(random_stream(seed, use), index);
    return std::min<uint64_t>(places - 1, static_cast<uint64_t>(share * places));
}

void require_one_each(const char* name, size_t given, size_t tones)
{
    require(given == tones, std::string("the number of ") + name, given,
            "that of the tones, " + std::to_string(tones));
}

} // namespace

tone_interferer::tone_interferer(const std::vector<double>& frequencies,
                                 const std::vector<double>& powers, uint64_t seed,
                                 const tone_options& options)
    : d_tones(require_range("the number of frequencies", frequencies.size(), 1, most_tones)),
      d_weights(windowed_sinc{envelope_taps, envelope_beta}.table(2))
{
    set_frequencies(frequencies);
    set_powers(powers);
    set_bandwidth(options.bandwidth);
    set_drift(options.drift);
    d_options.spread = require_bandwidth("spread", options.spread);
    // Between its samples the envelope is a little weaker, and its mean power is to be 1.
    const size_t count = windowed_sinc::phases * 2 * envelope_taps;
    const double energy =
        std::inner_product(d_weights.data(), d_weights.data() + count, d_weights.data(), 0.0);
    const auto scale = static_cast<float>(std::sqrt(2 * windowed_sinc::phases / energy));
    for (float& weight : d_weights) {
        weight *= scale;
    }
    reset(seed);
}

void tone_interferer::set_frequencies(const std::vector<double>& frequencies)
{
    require_one_each("frequencies", frequencies.size(), d_tones.size());
    for (const double frequency : frequencies) {
        require_frequency("a value of frequencies", frequency);
    }
    for (size_t k = 0; k < d_tones.size(); ++k) {
        d_tones[k].frequency = frequencies[k];
    }
}

void tone_interferer::set_powers(const std::vector<double>& powers)
{
    require_one_each("powers", powers.size(), d_tones.size());
    for (const double power : powers) {
        require_range("a value of powers", power, 0, 1e30);
    }
    for (size_t k = 0; k < d_tones.size(); ++k) {
        d_tones[k].amplitude = static_cast<float>(std::sqrt(powers[k]));
    }
}

void tone_interferer::set_bandwidth(double bandwidth)
{
    d_options.bandwidth = require_bandwidth("bandwidth", bandwidth);
}

void tone_interferer::set_drift(double drift)
{
    d_options.drift = require_range("drift", drift, -0.5, 0.5);
}

void tone_interferer::reset(uint64_t seed)
{
    d_seed = seed;
    const gaussian_source draws = random_stream(seed, random_use::tone);
    for (size_t k = 0; k < d_tones.size(); ++k) {
        tone& each = d_tones[k];
        each.phase = to_phase(uniform(draws, 2 * k));
        each.shift = to_phase(d_options.spread * (2 * uniform(draws, 2 * k + 1) - 1));
        each.first = each.fraction = 0;
        random_stream(seed, random_use::envelope, k).generate(0, envelope_taps, each.noise.data());
    }
}

void tone_interferer::make_envelope(size_t index, size_t count, cfloat* out)
{
    tone& each = d_tones[index];
    if (d_options.bandwidth == 0) {
        std::fill_n(out, count, each.amplitude);
        return;
    }
    constexpr unsigned blend_bits = 64 - windowed_sinc::phase_bits;
    const gaussian_source source = random_stream(d_seed, random_use::envelope, index);
    const uint64_t step = to_phase(d_options.bandwidth);
    for (size_t i = 0; i < count; ++i) {
        const float* weights = &d_weights[(each.fraction >> blend_bits) * 2 * envelope_taps];
        const float blend =
            static_cast<float>(each.fraction << windowed_sinc::phase_bits) * 0x1p-64F;
        out[i] = each.amplitude * blended_dot(each.noise.data(), weights, envelope_taps, blend);
        each.fraction += step;
        if (each.fraction < step) {
            source.generate(++each.first, envelope_taps, each.noise.data());
        }
    }
}

void tone_interferer::apply(const cfloat* in, size_t count, cfloat* out)
{
    if (out != in) {
        std::copy_n(in, count, out);
    }
    const uint64_t drift = to_phase(d_options.drift);
    std::array<cfloat, rotation_batch> wave;
    std::array<int32_t, rotation_batch> phases{};
    for (size_t done = 0; done < count; done += rotation_batch) {
        const size_t size = std::min(rotation_batch, count - done);
        for (size_t k = 0; k < d_tones.size(); ++k) {
            tone& each = d_tones[k];
            const uint64_t step = to_phase(each.frequency + d_options.drift / 2);
            for (size_t i = 0; i < size; ++i) {
                phases[i] = upper_half(each.phase);
                each.phase += step + each.shift;
                each.shift += drift;
            }
            make_envelope(k, size, wave.data());
            rotate_samples(wave.data(), phases.data(), size, wave.data());
            std::transform(out + done, out + done + size, wave.begin(), out + done, std::plus{});
        }
    }
}

impulse_noise::impulse_noise(double power, size_t length, size_t interval, uint64_t seed)
    : d_interval(require_range("interval", interval, 1, longest_interval)),
      d_length(require_range("length", length, 1, static_cast<double>(interval))), d_seed(seed)
{
    set_power(power);
}

void impulse_noise::set_power(double power)
{
    d_power = require_range("power", power, 0, 1e30);
}

void impulse_noise::reset(uint64_t seed)
{
    d_seed = seed;
    d_time = 0;
}

void impulse_noise::apply(const cfloat* in, size_t count, cfloat* out)
{
    if (out != in) {
        std::copy_n(in, count, out);
    }
    const gaussian_source source = random_stream(d_seed, random_use::impulse);
    const auto amplitude = static_cast<float>(std::sqrt(d_power));
    const uint64_t end = d_time + count;
    std::array<cfloat, rotation_batch> noise;
    for (uint64_t index = d_time / d_interval; index * d_interval < end; ++index) {
        const uint64_t first = index * d_interval + event_place(d_seed, random_use::impulse_place,
                                                                index, d_interval - d_length + 1);
        const uint64_t last = std::min(end, first + d_length);
        for (uint64_t time = std::max(first, d_time); time < last; time += noise.size()) {
            const size_t size = std::min<uint64_t>(noise.size(), last - time);
            source.generate(time, size, noise.data());
            for (size_t i = 0; i < size; ++i) {
                out[time - d_time + i] += amplitude * noise[i];
            }
        }
    }
    d_time = end;
}

gain_steps::gain_steps(double step_db, size_t interval, uint64_t seed)
    : d_interval(require_range("interval", interval, 1, longest_interval)), d_seed(seed)
{
    set_step_db(step_db);
}

void gain_steps::set_step_db(double step_db)
{
    d_step_db = require_range("step_db", step_db, 0, 100);
}

void gain_steps::reset(uint64_t seed)
{
    d_seed = seed;
    d_time = 0;
}

void gain_steps::apply(const cfloat* in, size_t count, cfloat* out)
{
    const auto high = static_cast<float>(std::pow(10, d_step_db / 40));
    const uint64_t start = event_place(d_seed, random_use::first_gain, 0, 2);
    for (size_t done = 0; done < count;) {
        const uint64_t index = d_time / d_interval;
        const uint64_t step =
            index * d_interval + event_place(d_seed, random_use::step_place, index, d_interval);
        const bool is_past = d_time >= step;
        const size_t size =
            std::min<uint64_t>(count - done, (is_past ? (index + 1) * d_interval : step) - d_time);
        const float gain = (start + index + (is_past ? 1 : 0)) % 2 == 0 ? high : 1 / high;
        std::transform(in + done, in + done + size, out + done,
                       [gain](cfloat x) { return gain * x; });
        done += size;
        d_time += size;
    }
}

} // namespace gr::postofdm::kernel
