// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/postofdm/waveform/receiver.h>

namespace gr::postofdm::bindings {

/// The number of times at which a receiver asks for the channel in `rows` rows.
inline size_t response_count(const kernel::receiver_geometry& geometry, size_t rows)
{
    return std::lround(rows * geometry.row_hop / geometry.interval);
}

/// Those times, for a row 0 that starts at sample `start`.
inline array<double> response_times(const kernel::receiver_geometry& geometry, size_t rows,
                                    size_t start)
{
    array<double> times(static_cast<py::ssize_t>(response_count(geometry, rows)));
    for (py::ssize_t index = 0; index < times.size(); ++index) {
        times.mutable_at(index) = start + geometry.first_time + index * geometry.interval;
    }
    return times;
}

/// A `response` argument: None, one response, or one for each of a receiver's `count` times.
class channel_argument
{
public:
    channel_argument(const py::object& response, float noise_var,
                     const kernel::receiver_geometry& geometry, size_t count)
        : d_state(nullptr, noise_var)
    {
        if (response.is_none()) {
            return;
        }
        d_values = to_array<kernel::cfloat>(response, "response");
        const size_t size = geometry.response_size;
        const bool is_table =
            d_values.ndim() == 2 && static_cast<size_t>(d_values.shape(0)) == count;
        require_shape((d_values.ndim() == 1 || is_table) &&
                          static_cast<size_t>(d_values.shape(d_values.ndim() - 1)) == size,
                      d_values, "response",
                      "(" + std::to_string(size) + ",) or (" + std::to_string(count) + ", " +
                          std::to_string(size) + ")");
        d_state = {d_values.data(),
                   is_table ? std::max<size_t>(count, 1) : 1,
                   size,
                   geometry.first_time,
                   geometry.interval,
                   noise_var};
    }

    kernel::channel_state& state() { return d_state; }

private:
    array<kernel::cfloat> d_values;
    kernel::tabulated_channel d_state;
};

} // namespace gr::postofdm::bindings
