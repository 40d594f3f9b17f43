// SPDX-License-Identifier: GPL-3.0-or-later
// What else reaches a receiver. In every apply(), `out` may be `in`.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <array>

namespace gr::postofdm::kernel {

struct tone_options {
    /// Of each tone's envelope, in cycles per sample.
    double bandwidth = 0;
    /// In cycles per sample, for each sample.
    double drift = 0;
    /// Each draw moves each tone by up to this many cycles per sample, either way.
    double spread = 0;
};

/**
 * y[n] = x[n] + sum over k of sqrt(powers[k]) a_k[n] exp(2 pi j (f_k n + drift n^2 / 2 + p_k)).
 *
 * The phases p are random. The envelope a is 1 or, with a bandwidth, Gaussian noise that fills it.
 */
class tone_interferer
{
public:
    static constexpr size_t most_tones = 256;

    tone_interferer(const std::vector<double>& frequencies, const std::vector<double>& powers,
                    uint64_t seed, const tone_options& options = {});

    /// The number of tones stays, and their phases go on.
    void set_frequencies(const std::vector<double>& frequencies);
    void set_powers(const std::vector<double>& powers);
    void set_bandwidth(double bandwidth);
    void set_drift(double drift);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    static constexpr size_t envelope_taps = 16;

    /// Phases and steps count 2^64 to a cycle.
    struct tone {
        double frequency;
        float amplitude;
        uint64_t phase;
        /// What the spread and the drift have added to the frequency.
        uint64_t shift;
        /// The envelope lies `fraction` past the middle of `noise`, which starts at value `first`.
        uint64_t first;
        uint64_t fraction;
        std::array<cfloat, envelope_taps> noise;
    };

    void make_envelope(size_t index, size_t count, cfloat* out);

    tone_options d_options;
    uint64_t d_seed = 0;
    std::vector<tone> d_tones;
    aligned_vector<float> d_weights;
};

/// Adds `length` samples of Gaussian noise of `power` at a random place in every `interval`
/// samples.
class impulse_noise
{
public:
    impulse_noise(double power, size_t length, size_t interval, uint64_t seed);

    double power() const { return d_power; }
    void set_power(double power);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    double d_power = 0;
    size_t d_interval;
    size_t d_length;
    uint64_t d_seed;
    uint64_t d_time = 0;
};

/**
 * A gain control that hunts: at a random place in every `interval` samples, the gain jumps from
 * step_db / 2 to -step_db / 2 or back. It starts at either.
 */
class gain_steps
{
public:
    gain_steps(double step_db, size_t interval, uint64_t seed);

    double step_db() const { return d_step_db; }
    void set_step_db(double step_db);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    double d_step_db = 0;
    size_t d_interval;
    uint64_t d_seed;
    uint64_t d_time = 0;
};

} // namespace gr::postofdm::kernel
