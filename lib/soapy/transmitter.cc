// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/transmitter.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <algorithm>

namespace gr::postofdm::simulated {

transmitter::transmitter(const settings& given, const tuning& controls,
                         std::shared_ptr<medium> path, std::atomic<uint64_t>& underflows)
    : d_settings(given), d_tuning(controls), d_medium(std::move(path)), d_air(*d_medium->waves),
      d_underflows(underflows), d_buffer(given.buffer)
{
}

transmitter::~transmitter()
{
    if (d_medium->turns) {
        d_medium->turns->end_transmitting();
    } else {
        d_air.cut(sample_now(d_air.rate()));
    }
}

size_t transmitter::write(const cfloat* samples, size_t count, bool ends_burst,
                          clock::time_point deadline)
{
    if (d_rate != d_tuning.rate) {
        d_rate = d_tuning.rate;
        d_air.begin(d_rate, d_medium->turns ? d_air.end() : sample_now(d_rate));
        d_in_burst = false;
    }
    if (!wait_for_room(deadline)) {
        return 0;
    }
    const size_t taken = std::min(count, d_buffer.size() - d_filled);
    d_converter.apply(samples, taken, d_buffer.data() + d_filled);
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
    const int64_t oldest =
        d_air.end() + static_cast<int64_t>(d_buffer.size()) - d_settings.queue_samples(d_rate);
    return d_medium->turns ? d_medium->turns->wait_until_wanted(oldest, deadline)
                           : wait_for_sample(oldest, d_rate, deadline);
}

void transmitter::send()
{
    const auto size = static_cast<int64_t>(d_buffer.size());
    std::fill(d_buffer.data() + d_filled, d_buffer.data() + size, cfloat{});
    d_filled = 0;
    float* values = kernel::as_floats(d_buffer.data());
    kernel::vec::scale(values, values, d_tuning.amplitude(), 2 * size);

    const int64_t late = d_medium->turns ? 0 : sample_now(d_rate) - d_air.end();
    d_since_underflow += static_cast<double>(size) / d_rate;
    const bool is_forced =
        d_settings.underflow_every > 0 && d_since_underflow > d_settings.underflow_every;
    if (late > 0 || is_forced || !d_in_burst) {
        // A queue that has run dry starts again half full, with silence.
        const int64_t restart = d_medium->turns ? 0 : d_settings.queue_samples(d_rate) / 2;
        d_air.append(nullptr, is_forced ? size : std::max<int64_t>(0, late + restart));
        d_underflows += d_in_burst ? 1 : 0;
        d_since_underflow = 0;
    }
    d_air.set_frequency(d_tuning.frequency);
    d_air.append(d_buffer.data(), size);
    if (d_medium->turns) {
        d_medium->turns->report_sent(d_air.end());
    }
}

} // namespace gr::postofdm::simulated
