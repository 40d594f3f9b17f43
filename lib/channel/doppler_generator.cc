// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/doppler_generator.h"

#include "channel/random_streams.h"
#include "dsp/choices.h"
#include "dsp/windowed_sinc.h"

#include <gnuradio/postofdm/dsp/fft_planning.h>
#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

constexpr double samples_per_period = 4;
constexpr size_t block_size = 1024;
constexpr size_t filter_reach = 256; // The filter has this many taps on each side of its centre.
constexpr size_t valid_samples = block_size - 2 * filter_reach;
constexpr windowed_sinc interpolator{12, 9.05}; // Errs by -82 dB at most.
// Blocks overlap, so that one block holds all the samples of an interpolation.
constexpr int64_t block_hop = valid_samples - interpolator.taps + 1;
// Time 0 lies inside block 0, so that the latency does not make a short draw filter two blocks.
constexpr int64_t start_index = 32;

/**
 * The zero-phase response, on a block's FFT grid, whose output has unit power and the given
 * autocorrelation times a Gaussian of 20 periods. That window rounds the spectrum's edges just
 * enough for a short filter, and keeps the spectrum positive.
 */
std::vector<float> design_filter(double (*correlation)(double radians))
{
    const auto lag = [](size_t i) { return std::min(i, block_size - i); };
    // The result is kept for the whole process, so it must not depend on who asked first.
    const bool was_repeatable = set_repeatable_ffts(true);
    fft transform(block_size, fft::direction::forward);
    set_repeatable_ffts(was_repeatable);
    cfloat* const in = transform.input();

    for (size_t i = 0; i < block_size; ++i) {
        const double periods = static_cast<double>(lag(i)) / samples_per_period;
        in[i] = correlation(2 * pi * periods) * std::exp(-0.5 * std::pow(periods / 20, 2));
    }
    const cfloat* out = transform.execute();
    // Subtracting a floor removes the FFT's rounding errors, which the root would magnify.
    std::transform(out, out + block_size, in,
                   [](cfloat power) { return std::sqrt(std::max(0.0F, power.real() - 1e-5F)); });

    // The sequences are real and even, so the forward transform also serves as the inverse.
    out = transform.execute();
    double energy = 0;
    for (size_t i = 0; i < block_size; ++i) {
        in[i] = lag(i) <= filter_reach ? out[i].real() : 0;
        energy += std::norm(in[i]);
    }
    out = transform.execute();
    std::vector<float> response(block_size);
    std::transform(out, out + block_size, response.begin(),
                   [&](cfloat value) { return value.real() / (std::sqrt(energy) * block_size); });
    return response;
}

const std::vector<float>& doppler_filter(const std::string& spectrum)
{
    require_one_of("doppler_spectrum", spectrum, {"jakes", "flat"});
    if (spectrum == "flat") {
        static const auto flat =
            design_filter([](double x) { return x == 0 ? 1 : std::sin(x) / x; });
        return flat;
    }
    static const auto jakes = design_filter([](double x) { return j0(x); });
    return jakes;
}

} // namespace

doppler_generator::doppler_generator(const std::vector<double>& powers,
                                     const fading_options& options)
    : d_filter(doppler_filter(options.doppler_spectrum)),
      d_los_doppler(require_range("los_doppler", options.los_doppler, -1, 1)),
      d_forward(block_size, fft::direction::forward),
      d_inverse(block_size, fft::direction::inverse), d_terms(interpolator.taps)
{
    require(options.k_factors.size() <= powers.size(), "the number of k_factors",
            options.k_factors.size(), "at most the number of paths");
    for (int rx = 0; rx < options.rx_antennas; ++rx) {
        for (int tx = 0; tx < options.tx_antennas; ++tx) {
            for (size_t p = 0; p < powers.size(); ++p) {
                const double power = require_range("a value of powers", powers[p], 0, 1e12);
                const double k = p < options.k_factors.size() ? options.k_factors[p] : 0;
                require(k >= 0, "a value of k_factors", k, "0 or more (linear, not in dB)");
                const double scattered = power / (1 + k);
                // A path keeps its stream when paths or antennas are added.
                const uint64_t stream = static_cast<uint64_t>(rx << 8 | tx) << 32 | p;
                d_paths.push_back({stream, static_cast<float>(std::sqrt(scattered)),
                                   std::sqrt(power - scattered), 0});
                d_has_direct_ray |= k > 0;
            }
        }
    }
    d_samples.resize(valid_samples * size() + loop_overrun);
}

void doppler_generator::reset(uint64_t seed)
{
    d_seed = seed;
    d_block.reset();
    for (path& entry : d_paths) {
        if (entry.direct > 0) {
            cfloat value;
            random_stream(seed, random_use::line_of_sight, entry.stream).generate(0, 1, &value);
            entry.direct_at_start = std::polar<double>(entry.direct, std::arg(value));
        }
    }
}

void doppler_generator::filter_block(int64_t block)
{
    for (size_t p = 0; p < size(); ++p) {
        random_stream(d_seed, random_use::scatter, d_paths[p].stream)
            .generate(block * block_hop, block_size, d_forward.input());
        const cfloat* spectrum = d_forward.execute();
        const float amplitude = d_paths[p].scattered;
        std::transform(spectrum, spectrum + block_size, d_filter.begin(), d_inverse.input(),
                       [=](cfloat value, float gain) { return value * (gain * amplitude); });
        const cfloat* filtered = d_inverse.execute() + filter_reach;
        for (size_t i = 0; i < valid_samples; ++i) {
            d_samples[i * size() + p] = filtered[i];
        }
    }
    d_block = block;
}

void doppler_generator::evaluate(double cycles, cfloat* out)
{
    const double position = std::floor(cycles * samples_per_period);
    const int64_t index = static_cast<int64_t>(position) + start_index;
    const auto row = static_cast<int64_t>(wrap(index, block_hop));
    const int64_t block = (index - row) / block_hop;
    if (d_block != block) {
        filter_block(block);
    }

    static const aligned_vector<float> table = interpolator.table(1);
    const double phase = (cycles * samples_per_period - position) * windowed_sinc::phases;
    const size_t below = std::min(static_cast<size_t>(phase), windowed_sinc::phases - 1);
    const auto blend = static_cast<float>(phase - static_cast<double>(below));
    const float* weights = &table[below * interpolator.taps];
    for (size_t k = 0; k < interpolator.taps; ++k) {
        d_terms[k] = {static_cast<ptrdiff_t>((row + k) * size()),
                      weights[k] + blend * (weights[interpolator.taps + k] - weights[k])};
    }
    weighted_sum(d_samples.data(), d_terms, size(), out);

    if (d_has_direct_ray) {
        const double ray_cycles = cycles * d_los_doppler;
        const cdouble turn = phasor(ray_cycles - std::floor(ray_cycles));
        for (size_t p = 0; p < size(); ++p) {
            out[p] += cfloat(d_paths[p].direct_at_start * turn);
        }
    }
}

} // namespace gr::postofdm::kernel
