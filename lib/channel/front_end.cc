// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/front_end.h>

#include "channel/phases.h"
#include "channel/random_streams.h"
#include "channel/sample_loops.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::postofdm::kernel {

carrier_offset::carrier_offset(double frequency, double phase)
    : d_first_phase(to_phase(std::fmod(require_range("phase", phase, -1e9, 1e9) / (2 * pi), 1))),
      d_phase(d_first_phase)
{
    set_frequency(frequency);
}

void carrier_offset::set_frequency(double frequency)
{
    d_frequency = require_frequency("frequency", frequency);
}

void carrier_offset::apply(const cfloat* in, size_t count, cfloat* out)
{
    const uint64_t step = to_phase(d_frequency);
    std::array<int32_t, rotation_batch> phases{};
    for (size_t done = 0; done < count; done += rotation_batch) {
        const size_t size = std::min(rotation_batch, count - done);
        for (size_t i = 0; i < size; ++i) {
            phases[i] = upper_half(d_phase);
            d_phase += step;
        }
        rotate_samples(in + done, phases.data(), size, out + done);
    }
}

phase_noise::phase_noise(double linewidth, uint64_t seed) : d_seed(seed)
{
    set_linewidth(linewidth);
}

void phase_noise::set_linewidth(double linewidth)
{
    d_linewidth = require_bandwidth("linewidth", linewidth);
}

void phase_noise::reset(uint64_t seed)
{
    d_seed = seed;
    d_time = 0;
    d_phase = 0;
}

void phase_noise::apply(const cfloat* in, size_t count, cfloat* out)
{
    const gaussian_source source = random_stream(d_seed, random_use::phase);
    // A real part has variance 1/2, and a step needs linewidth / (2 pi) in cycles squared.
    const double cycles = std::sqrt(d_linewidth / pi);
    std::array<cfloat, rotation_batch> steps;
    std::array<int32_t, rotation_batch> phases{};
    for (size_t done = 0; done < count; done += rotation_batch) {
        const size_t size = std::min(rotation_batch, count - done);
        source.generate(d_time + done, size, steps.data());
        for (size_t i = 0; i < size; ++i) {
            phases[i] = upper_half(d_phase);
            d_phase += to_phase(cycles * steps[i].real());
        }
        rotate_samples(in + done, phases.data(), size, out + done);
    }
    d_time += count;
}

iq_imbalance::iq_imbalance(double gain_db, double phase_deg)
{
    set_gain_db(gain_db);
    set_phase_deg(phase_deg);
}

void iq_imbalance::set_gain_db(double gain_db)
{
    d_gain_db = require_range("gain_db", gain_db, -40, 40);
}

void iq_imbalance::set_phase_deg(double phase_deg)
{
    d_phase_deg = require_range("phase_deg", phase_deg, -90, 90);
}

void iq_imbalance::apply(const cfloat* in, size_t count, cfloat* out) const
{
    const double gain = std::pow(10, d_gain_db / 20);
    const double scale = std::sqrt(2 / (1 + gain * gain));
    const auto in_phase = static_cast<float>(scale);
    const cfloat quadrature(scale * gain * phasor(d_phase_deg / 360));
    for (size_t i = 0; i < count; ++i) {
        out[i] = {in_phase * in[i].real(),
                  quadrature.real() * in[i].imag() - quadrature.imag() * in[i].real()};
    }
}

dc_offset::dc_offset(cfloat offset)
{
    set_offset(offset);
}

void dc_offset::set_offset(cfloat offset)
{
    require(std::isfinite(offset.real()) && std::isfinite(offset.imag()), "offset", offset,
            "finite");
    d_offset = offset;
}

void dc_offset::apply(const cfloat* in, size_t count, cfloat* out) const
{
    std::transform(in, in + count, out, [offset = d_offset](cfloat x) { return x + offset; });
}

quantiser::quantiser(int bits, double full_scale)
{
    set_bits(bits);
    set_full_scale(full_scale);
}

void quantiser::set_bits(int bits)
{
    d_bits = require_range("bits", bits, 2, 24);
}

void quantiser::set_full_scale(double full_scale)
{
    d_full_scale = require_range("full_scale", full_scale, 1e-15, 1e15);
}

void quantiser::apply(const cfloat* in, size_t count, cfloat* out)
{
    const auto levels = static_cast<float>(1 << (d_bits - 1));
    d_clipped +=
        quantise_samples(in, static_cast<float>(d_full_scale) / levels, levels, count, out);
}

rapp_amplifier::rapp_amplifier(double saturation, double smoothness)
{
    set_saturation(saturation);
    set_smoothness(smoothness);
}

void rapp_amplifier::set_saturation(double saturation)
{
    d_saturation = require_range("saturation", saturation, 1e-15, 1e15);
}

void rapp_amplifier::set_smoothness(double smoothness)
{
    d_smoothness = require_range("smoothness", smoothness, 0.1, 1000);
}

void rapp_amplifier::apply(const cfloat* in, size_t count, cfloat* out) const
{
    compress_samples(in, static_cast<float>(d_saturation), static_cast<float>(d_smoothness), count,
                     out);
}

} // namespace gr::postofdm::kernel
