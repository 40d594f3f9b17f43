// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/channel_state.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>

namespace gr::postofdm::kernel {

tabulated_channel::tabulated_channel(const cfloat* responses, size_t count, size_t size,
                                     double first_time, double interval, float noise_var)
    : d_responses(responses), d_count(count), d_size(size), d_first_time(first_time),
      d_interval(interval), d_noise_var(require_range("noise_var", noise_var, 0, 1e30))
{
    require(count > 0, "the number of responses", count, "at least 1");
    require(interval > 0, "interval", interval, "above zero");
}

tabulated_channel::tabulated_channel(const cfloat* response, float noise_var)
    : tabulated_channel(response, 1, 0, 0, 1, noise_var)
{
}

channel_snapshot tabulated_channel::at(double time)
{
    const double position = std::round((time - d_first_time) / d_interval);
    const auto nearest = static_cast<size_t>(std::clamp(position, 0.0, d_count - 1.0));
    const bool changed = nearest != d_current;
    d_current = nearest;
    return {d_responses + nearest * d_size, d_noise_var, 0, changed};
}

} // namespace gr::postofdm::kernel
