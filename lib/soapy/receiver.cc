// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/receiver.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <algorithm>
#include <cmath>

namespace gr::postofdm::simulated {
namespace {

/// The share of the sample rate that the radio passes unharmed.
constexpr double passband = 0.83;

} // namespace

receiver::receiver(const settings& given, const tuning& controls, std::shared_ptr<air> waves)
    : d_settings(given), d_tuning(controls), d_air(std::move(waves)),
      d_position(d_air->is_shared() ? std::max(d_air->sent(), d_air->wanted()) : 0),
      d_noise(given.noise_var, given.seed), d_converter(given.radio.coding),
      d_heard(kernel::resampler::least_room), d_buffer(given.radio.buffer)
{
}

receiver::~receiver()
{
    d_air->leave(air::role::receiver);
}

receiver::outcome receiver::prepare(clock::time_point deadline, std::atomic<bool>& overflow_wanted)
{
    if (d_left > 0) {
        return outcome::ready;
    }
    int64_t end = 0;
    // The transmitter may begin, at a rate of its own, during the wait.
    do {
        follow_rates();
        end = d_position + air_samples(d_buffer.size());
        if (!(d_settings.realtime ? wait_for_sample(end, d_air_rate, deadline)
                                  : d_air->wait_until_sent(end, deadline))) {
            return outcome::timeout;
        }
    } while (d_air->rate() > 0 && (d_air->rate() != d_air_rate || ppm() != d_ppm));

    const int64_t now = d_settings.realtime ? sample_now(d_air_rate) : end;
    if (static_cast<double>(now - end) / d_air_rate >
        d_settings.queue_samples(inwards, d_rate) / d_rate) {
        d_position = now;
        return outcome::overflow;
    }
    listen();
    distort();
    if (const double steady = d_settings.radio.steady_rate; steady > 0 && d_rate > steady) {
        d_position += std::llround(d_buffer.size() * d_air_rate * (1 / steady - 1 / d_rate));
    }
    const bool is_due =
        d_settings.overflow_every > 0 && d_since_overflow > d_settings.overflow_every;
    if (overflow_wanted.exchange(false) || is_due) {
        d_since_overflow = 0;
        return outcome::overflow;
    }
    d_since_overflow += static_cast<double>(d_buffer.size()) / d_rate;
    d_left = d_buffer.size();
    return outcome::ready;
}

size_t receiver::take(cfloat* out, size_t room)
{
    const size_t count = std::min(room, d_left);
    std::copy_n(d_buffer.data() + d_buffer.size() - d_left, count, out);
    d_left -= count;
    return count;
}

/// A receiver's own argument holds, so that one given to both ends counts once.
double receiver::ppm() const
{
    return d_settings.ppm.value_or(d_air->rate() > 0 ? d_air->ppm() : usual_ppm);
}

void receiver::follow_rates()
{
    const double rate = d_tuning.rate;
    const double air_rate = d_air->rate() > 0 ? d_air->rate() : rate;
    if (rate == d_rate && air_rate == d_air_rate && ppm() == d_ppm) {
        return;
    }
    if (d_settings.realtime && (rate != d_rate || air_rate != d_air_rate)) {
        d_position = sample_now(air_rate);
    }
    d_rate = rate;
    d_air_rate = air_rate;
    d_ppm = ppm();
    d_fading = d_settings.fading(rate);
    d_interference = interference(d_settings.interferers, rate, d_settings.seed);
    const double true_rate = air_rate * (1 + 1e-6 * d_ppm);
    const double band = passband * std::min(true_rate, rate);
    d_clock =
        true_rate == rate ? nullptr : std::make_unique<kernel::resampler>(true_rate, rate, band);
}

/// No more than these are read from the air for the next `outputs`.
int64_t receiver::air_samples(size_t outputs) const
{
    const double step = d_clock ? d_clock->step() : 1;
    return static_cast<int64_t>(static_cast<double>(outputs) * step) +
           (d_clock ? static_cast<int64_t>(d_clock->half_length()) + 2 : 0);
}

void receiver::listen()
{
    const size_t size = d_buffer.size();
    const int64_t end = d_position + air_samples(size);
    if (!d_clock) {
        d_air->read(d_position, end - d_position, d_buffer.data());
        d_position = end;
        return;
    }
    for (size_t made = 0; (made += d_clock->pull(d_buffer.data() + made, size - made)) < size;) {
        const int64_t count = std::clamp<int64_t>(end - d_position, 1, d_heard.size());
        d_air->read(d_position, count, d_heard.data());
        d_position += static_cast<int64_t>(d_clock->push(d_heard.data(), count));
    }
}

void receiver::distort()
{
    cfloat* samples = d_buffer.data();
    const size_t size = d_buffer.size();
    if (const double leak = d_settings.interferers.leak_power; leak > 0) {
        kernel::dc_offset(static_cast<float>(std::sqrt(leak))).apply(samples, size, samples);
    }
    if (d_fading) {
        d_fading->apply(samples, size, samples);
    }
    const double offset = (d_air->frequency() * (1 + 1e-6 * d_ppm) - d_tuning.frequency) / d_rate;
    if (std::abs(offset) >= 0.5) {
        std::fill_n(samples, size, cfloat{});
    } else if (offset != 0) {
        d_mixer.set_frequency(offset);
        d_mixer.apply(samples, size, samples);
    }
    d_interference.apply(samples, size);
    d_noise.apply(samples, size, samples);
    d_interference.step_gain(samples, size);
    float* values = as_floats(samples);
    kernel::vec::scale(values, values, d_tuning.gain.amplitude(), 2 * size);
    d_converter.receive(samples, size);
}

} // namespace gr::postofdm::simulated
