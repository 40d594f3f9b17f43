// SPDX-License-Identifier: GPL-3.0-or-later
// Channels that treat each sample on its own. In every apply(), `out` may be `in`.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// y[n] = x[n] + w[n], where w is white, circular and Gaussian with E|w|^2 = noise_var.
class awgn_channel
{
public:
    awgn_channel(double noise_var, uint64_t seed);

    double noise_var() const { return d_noise_var; }
    void set_noise_var(double noise_var);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);

private:
    double d_noise_var = 0;
    uint64_t d_seed;
    uint64_t d_time = 0;
};

/**
 * y[n] = h[n] x[n], with a new gain for each cell: 0 with probability `erasures`, and otherwise
 * circular Gaussian with power 1 / (1 - erasures), so that E|h|^2 = 1.
 */
class iid_rayleigh_channel
{
public:
    iid_rayleigh_channel(double erasures, uint64_t seed);

    double erasures() const { return d_erasures; }
    /// The cells taken since the last reset.
    uint64_t time() const { return d_time; }
    void set_erasures(double erasures);
    void reset(uint64_t seed);
    void apply(const cfloat* in, size_t count, cfloat* out);
    /// Writes h from cell `first` on, for the present share of erasures.
    void gains(uint64_t first, size_t count, cfloat* out) const;

private:
    double d_erasures = 0;
    uint64_t d_seed;
    uint64_t d_time = 0;
};

} // namespace gr::postofdm::kernel
