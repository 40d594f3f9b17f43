// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/transmitter.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <algorithm>

namespace gr::postofdm::simulated {
namespace {

/// In lockstep, how far a transmitter may get ahead. Small buffers in turn would be slow.
constexpr int64_t personality_lead = 65536;

} // namespace

transmitter::transmitter(const settings& given, const tuning& controls, std::shared_ptr<air> waves,
                         std::atomic<uint64_t>& underflows)
    : d_settings(given), d_tuning(controls), d_air(std::move(waves)), d_underflows(underflows),
      d_converter(given.radio.coding), d_buffer(given.radio.buffer)
{
}

transmitter::~transmitter()
{
    d_air->cut(d_settings.realtime ? sample_now(d_air->rate()) : d_air->sent());
    d_air->leave(air::role::transmitter);
}

void transmitter::begin()
{
    d_rate = d_tuning.rate;
    // A receiver on a shared air has run on while there was no transmitter.
    const int64_t next = std::max(d_air->end(), d_air->is_shared() ? d_air->wanted() : 0);
    d_air->begin(d_rate, d_settings.realtime ? sample_now(d_rate) : next,
                 d_settings.ppm.value_or(usual_ppm));
    d_air->report_sent(d_air->end());
    d_in_burst = false;
}

size_t transmitter::write(const cfloat* samples, size_t count, bool ends_burst,
                          clock::time_point deadline)
{
    if (d_rate != d_tuning.rate) {
        begin();
    }
    if (!wait_for_room(deadline)) {
        return 0;
    }
    const size_t taken = std::min(count, d_buffer.size() - d_filled);
    d_converter.send(samples, taken, d_buffer.data() + d_filled);
    d_filled += taken;
    const bool is_last = ends_burst && taken == count;
    if (d_filled == d_buffer.size() || is_last) {
        send();
        d_in_burst = !is_last;
    }
    return taken;
}

bool transmitter::wait_for_room(clock::time_point deadline)
{
    const auto size = static_cast<int64_t>(d_buffer.size());
    if (d_settings.realtime) {
        return wait_for_sample(d_air->end() + size - queue(), d_rate, deadline);
    }
    const int64_t lead = d_settings.is_plain ? queue() : personality_lead;
    return d_air->wait_until_wanted(d_air->sent() + size - std::max(lead, 2 * size), deadline);
}

int64_t transmitter::silence_before_restart() const
{
    if (d_settings.is_plain) {
        return d_settings.realtime ? queue() / 2 : 0;
    }
    return d_settings.radio.leading_buffers * static_cast<int64_t>(d_buffer.size());
}

void transmitter::send()
{
    const auto size = static_cast<int64_t>(d_buffer.size());
    std::fill(d_buffer.data() + d_filled, d_buffer.data() + size, cfloat{});
    d_filled = 0;
    float* values = as_floats(d_buffer.data());
    kernel::vec::scale(values, values, d_tuning.gain.amplitude(), 2 * size);

    const int64_t late = d_settings.realtime ? sample_now(d_rate) - d_air->end() : 0;
    d_since_underflow += static_cast<double>(size) / d_rate;
    const bool is_forced =
        d_settings.underflow_every > 0 && d_since_underflow > d_settings.underflow_every;
    if (late > 0 || is_forced || !d_in_burst) {
        d_air->append(nullptr,
                      is_forced ? size : std::max<int64_t>(0, late + silence_before_restart()));
        d_underflows += d_in_burst ? 1 : 0;
        d_since_underflow = 0;
    }
    d_air->set_frequency(d_tuning.frequency);
    d_air->append(d_buffer.data(), size);
    if (!d_settings.realtime) {
        const int64_t held = d_settings.is_plain ? 0 : queue();
        d_air->report_sent(std::max(d_air->sent(), d_air->end() - held));
    }
}

} // namespace gr::postofdm::simulated
