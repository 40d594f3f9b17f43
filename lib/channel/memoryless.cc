// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/memoryless.h>

#include "channel/random_streams.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t batch = 256;

} // namespace

awgn_channel::awgn_channel(double noise_var, uint64_t seed) : d_seed(seed)
{
    set_noise_var(noise_var);
}

void awgn_channel::set_noise_var(double noise_var)
{
    d_noise_var = require_range("noise_var", noise_var, 0, 1e30);
}

void awgn_channel::reset(uint64_t seed)
{
    d_seed = seed;
    d_time = 0;
}

void awgn_channel::apply(const cfloat* in, size_t count, cfloat* out)
{
    const gaussian_source source = random_stream(d_seed, random_use::noise);
    const auto amplitude = static_cast<float>(std::sqrt(d_noise_var));
    std::array<cfloat, batch> noise;
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        source.generate(d_time + done, size, noise.data());
        for (size_t i = 0; i < size; ++i) {
            out[done + i] = in[done + i] + amplitude * noise[i];
        }
    }
    d_time += count;
}

iid_rayleigh_channel::iid_rayleigh_channel(double erasures, uint64_t seed) : d_seed(seed)
{
    set_erasures(erasures);
}

void iid_rayleigh_channel::set_erasures(double erasures)
{
    d_erasures = require_range("erasures", erasures, 0, 0.99);
}

void iid_rayleigh_channel::reset(uint64_t seed)
{
    d_seed = seed;
    d_time = 0;
}

void iid_rayleigh_channel::gains(uint64_t first, size_t count, cfloat* out) const
{
    random_stream(d_seed, random_use::cell_gain).generate(first, count, out);
    if (d_erasures == 0) {
        return;
    }
    // A Gaussian's power is exponential: it lies below this limit with the wanted probability.
    const auto limit = static_cast<float>(-std::log1p(-d_erasures));
    const auto boost = static_cast<float>(1 / std::sqrt(1 - d_erasures));
    const gaussian_source source = random_stream(d_seed, random_use::erasure);
    std::array<cfloat, batch> draws;
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        source.generate(first + done, size, draws.data());
        for (size_t i = 0; i < size; ++i) {
            out[done + i] *= std::norm(draws[i]) < limit ? 0 : boost;
        }
    }
}

void iid_rayleigh_channel::apply(const cfloat* in, size_t count, cfloat* out)
{
    std::array<cfloat, batch> fades;
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        gains(d_time + done, size, fades.data());
        for (size_t i = 0; i < size; ++i) {
            out[done + i] = in[done + i] * fades[i];
        }
    }
    d_time += count;
}

} // namespace gr::postofdm::kernel
