// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/gain_steps.h>
#include <gnuradio/postofdm/impulse_noise.h>
#include <gnuradio/postofdm/tone_interferer.h>

#include "blocks/sample_block.h"

namespace gr::postofdm {
namespace {

class tone_interferer_impl : public sample_block<tone_interferer, kernel::tone_interferer>
{
public:
    using sample_block::sample_block;

    void set_frequencies(const std::vector<double>& frequencies) override
    {
        locked(&kernel::tone_interferer::set_frequencies, frequencies);
    }
    void set_powers(const std::vector<double>& powers) override
    {
        locked(&kernel::tone_interferer::set_powers, powers);
    }
    void set_bandwidth(double bandwidth) override
    {
        locked(&kernel::tone_interferer::set_bandwidth, bandwidth);
    }
    void set_drift(double drift) override { locked(&kernel::tone_interferer::set_drift, drift); }
};

class impulse_noise_impl : public sample_block<impulse_noise, kernel::impulse_noise>
{
public:
    using sample_block::sample_block;

    void set_power(double power) override { locked(&kernel::impulse_noise::set_power, power); }
};

class gain_steps_impl : public sample_block<gain_steps, kernel::gain_steps>
{
public:
    using sample_block::sample_block;

    void set_step_db(double step_db) override { locked(&kernel::gain_steps::set_step_db, step_db); }
};

} // namespace

tone_interferer::sptr tone_interferer::make(const std::vector<double>& frequencies,
                                            const std::vector<double>& powers, uint64_t seed,
                                            const kernel::tone_options& options)
{
    return gnuradio::make_block_sptr<tone_interferer_impl>(
        "tone_interferer", kernel::tone_interferer(frequencies, powers, seed, options));
}

impulse_noise::sptr impulse_noise::make(double power, size_t length, size_t interval, uint64_t seed)
{
    return gnuradio::make_block_sptr<impulse_noise_impl>(
        "impulse_noise", kernel::impulse_noise(power, length, interval, seed));
}

gain_steps::sptr gain_steps::make(double step_db, size_t interval, uint64_t seed)
{
    return gnuradio::make_block_sptr<gain_steps_impl>("gain_steps",
                                                      kernel::gain_steps(step_db, interval, seed));
}

} // namespace gr::postofdm
