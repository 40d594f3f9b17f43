// SPDX-License-Identifier: GPL-3.0-or-later
// Modulators and receivers of rows of cells, on numpy arrays.
#pragma once

#include "arrays.h"

#include <gnuradio/postofdm/waveform/modulator.h>
#include <gnuradio/postofdm/waveform/receiver.h>

namespace gr::postofdm::bindings {

using kernel::cfloat;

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
class response_argument
{
public:
    response_argument(const array_like& response, float noise_var,
                      const kernel::receiver_geometry& geometry, size_t count)
        : d_state(nullptr, noise_var)
    {
        if (response.is_none()) {
            return;
        }
        d_values = to_array<cfloat>(response, "response");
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
    array<cfloat> d_values;
    kernel::tabulated_channel d_state;
};

/// A whole burst. `name` is what the caller calls the cells.
inline array<cfloat> modulate_rows(kernel::modulator& self, const array_like& cells,
                                   const std::string& name)
{
    const auto grid = to_array_2d<cfloat>(cells, name, self.fft_size());
    const size_t rows = grid.shape(0);
    array<cfloat> samples(static_cast<py::ssize_t>(self.length(rows)));
    cfloat* out = samples.mutable_data();
    without_gil([&] { self.modulate(grid.data(), rows, out); });
    return samples;
}

/// The count asked for, or all that `samples` holds whole, of steps that are `hop` samples apart.
inline size_t count_in(const array<cfloat>& samples, std::optional<int64_t> asked,
                       const std::string& name, size_t hop, size_t tail)
{
    const size_t size = samples.size();
    if (!asked) {
        return (size - std::min(size, tail)) / hop;
    }
    const size_t most = kernel::divide_up(size, hop);
    kernel::require(to_size(*asked, name) <= most, name, *asked,
                    "at most " + std::to_string(most) + " for " + std::to_string(size) +
                        " samples");
    return *asked;
}

/// The samples with the receiver's margins around `length` of them; what is missing is silence.
inline kernel::aligned_vector<cfloat> padded(const array<cfloat>& samples, size_t length,
                                             size_t margin)
{
    kernel::aligned_vector<cfloat> result(length + 2 * margin);
    std::copy_n(samples.data(), std::min<size_t>(samples.size(), length + margin),
                result.data() + margin);
    return result;
}

/// Cells and their error variances. `name` is what the caller calls the rows.
inline std::pair<array<cfloat>, array<float>>
demodulate_rows(kernel::receiver& self, const array_like& samples,
                std::optional<int64_t> asked_rows, const std::string& name,
                const array_like& response, float noise_var)
{
    const kernel::receiver_geometry& geometry = self.geometry();
    const auto given = to_array_1d<cfloat>(samples, "samples");
    const size_t rows = count_in(given, asked_rows, name, geometry.row_hop, geometry.tail);
    response_argument channel(response, noise_var, geometry, response_count(geometry, rows));
    auto cells = zeros<cfloat>(rows, geometry.fft_size);
    auto variances = zeros<float>(rows, geometry.fft_size);
    without_gil([&, out = cells.mutable_data(), errors = variances.mutable_data()] {
        const auto stream = padded(given, geometry.length(rows), geometry.margin);
        self.demodulate(stream.data() + geometry.margin, 0, rows, channel.state(), out, errors);
    });
    return {cells, variances};
}

/// The `demodulate` of the receivers that have a symbol for each row, and one tap for each carrier.
inline array<cfloat> demodulate_cells(kernel::receiver& self, const array_like& samples,
                                      std::optional<int64_t> symbols, const array_like& response)
{
    return demodulate_rows(self, samples, symbols, "symbols", response, 0).first;
}

/// The `modulate` of their modulators.
inline array<cfloat> modulate_cells(kernel::modulator& self, const array_like& x)
{
    return modulate_rows(self, x, "x");
}

} // namespace gr::postofdm::bindings
