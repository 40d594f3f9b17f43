// SPDX-License-Identifier: GPL-3.0-or-later
// Faults of a radio's front end that add no delay. In every apply(), `out` may be `in`.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// y[n] = x[n] exp(j (2 pi frequency n + phase)), in cycles per sample and radians.
class carrier_offset
{
public:
    explicit carrier_offset(double frequency, double phase = 0);

    double frequency() const { return d_frequency; }
    /// The phase goes on from where it is.
    void set_frequency(double frequency);
    void reset() { d_phase = d_first_phase; }
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    double d_frequency = 0;
    uint64_t d_first_phase; ///< Phases count 2^64 to a cycle, and so wrap with no drift.
    uint64_t d_phase;
};

/**
 * y[n] = x[n] exp(j p[n]), where p starts at 0 and takes Gaussian steps of variance 2 pi linewidth.
 * A carrier becomes a Lorentzian line, `linewidth` cycles per sample wide at half power.
 */
class phase_noise
{
public:
    phase_noise(double linewidth, uint64_t seed);

    double linewidth() const { return d_linewidth; }
    void set_linewidth(double linewidth);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    double d_linewidth = 0;
    uint64_t d_seed;
    uint64_t d_time = 0;
    uint64_t d_phase = 0;
};

/// I' = c I and Q' = c g (Q cos p - I sin p), for the gain g and the phase p; c keeps the power.
class iq_imbalance
{
public:
    iq_imbalance(double gain_db, double phase_deg);

    double gain_db() const { return d_gain_db; }
    double phase_deg() const { return d_phase_deg; }
    void set_gain_db(double gain_db);
    void set_phase_deg(double phase_deg);
    void apply(const cfloat* in, size_t count, cfloat* out) const;

private:
    double d_gain_db = 0;
    double d_phase_deg = 0;
};

/// y = x + offset.
class dc_offset
{
public:
    explicit dc_offset(cfloat offset);

    cfloat offset() const { return d_offset; }
    void set_offset(cfloat offset);
    void apply(const cfloat* in, size_t count, cfloat* out) const;

private:
    cfloat d_offset;
};

/**
 * A two's-complement converter: I and Q go to the nearest multiple of full_scale / 2^(bits - 1),
 * from -full_scale to one step below full_scale. NaN becomes 0.
 */
class quantiser
{
public:
    explicit quantiser(int bits, double full_scale = 1);

    int bits() const { return d_bits; }
    double full_scale() const { return d_full_scale; }
    /// The samples since the last reset whose I or Q was out of range.
    uint64_t clipped() const { return d_clipped; }
    void set_bits(int bits);
    void set_full_scale(double full_scale);
    void reset() { d_clipped = 0; }
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    int d_bits = 0;
    double d_full_scale = 0;
    uint64_t d_clipped = 0;
};

/// y = x / (1 + (|x| / saturation)^(2 smoothness))^(1 / (2 smoothness)).
class rapp_amplifier
{
public:
    explicit rapp_amplifier(double saturation, double smoothness = 2);

    double saturation() const { return d_saturation; }
    double smoothness() const { return d_smoothness; }
    void set_saturation(double saturation);
    void set_smoothness(double smoothness);
    void apply(const cfloat* in, size_t count, cfloat* out) const;

private:
    double d_saturation = 0;
    double d_smoothness = 0;
};

} // namespace gr::postofdm::kernel
