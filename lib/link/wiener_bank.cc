// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/wiener_bank.h>

#include "link/loops.h"
#include <gnuradio/postofdm/link/wiener_window.h>

#include <algorithm>
#include <map>

namespace gr::postofdm::kernel {

using loops::filter_block;

wiener_bank::wiener_bank(const std::vector<double>& inputs, const std::vector<double>& outputs,
                         const std::vector<design>& designs)
    : d_outputs(outputs.size()), d_weights(designs.size())
{
    const size_t taps = std::min(inputs.size(), wiener_window::most_taps);
    const auto window_of = [&](size_t output) {
        return wiener_window::nearest(inputs, taps, outputs[output]);
    };
    std::vector<wiener_window> windows(designs.size());
    std::map<std::vector<double>, size_t> weights_by_geometry;

    for (size_t first = 0; first < outputs.size(); first += filter_block) {
        const size_t end = std::min(first + filter_block, outputs.size());
        const size_t first_input = window_of(first);
        const size_t count = window_of(end - 1) + taps - first_input;

        std::vector<double> geometry;
        geometry.reserve(count);
        for (size_t k = 0; k < count; ++k) {
            geometry.push_back(inputs[first_input + k] - inputs[first_input]);
        }
        for (size_t output = first; output < end; ++output) {
            // Rounded, since thirds of a carrier differ in their last bits from place to place.
            geometry.push_back(std::round(1e6 * (outputs[output] - inputs[first_input])));
        }
        const auto [entry, is_new] = weights_by_geometry.emplace(geometry, d_weights[0].size());
        d_blocks.push_back({first_input, count, entry->second});

        for (size_t filter = 0; is_new && filter < designs.size(); ++filter) {
            d_weights[filter].resize(entry->second + count * filter_block);
            for (size_t output = first; output < end; ++output) {
                const size_t start = window_of(output);
                std::array<float, wiener_window::most_taps> weights{};
                windows[filter].set(&inputs[start], taps, designs[filter].bandwidth,
                                    designs[filter].noise);
                windows[filter].weights(outputs[output], weights.data());
                for (size_t tap = 0; tap < taps; ++tap) {
                    const size_t input = start - first_input + tap;
                    d_weights[filter][entry->second + input * filter_block + output - first] =
                        weights[tap];
                }
            }
        }
    }
}

size_t wiener_bank::padded_size() const
{
    return d_blocks.size() * filter_block;
}

void wiener_bank::apply(size_t filter, const cfloat* values, cfloat* out) const
{
    for (const block& part : d_blocks) {
        loops::weigh_block(out, values + part.first_input, &d_weights[filter][part.first_weight],
                           part.inputs);
        out += filter_block;
    }
}

double wiener_bank::noise_gain(size_t filter) const
{
    double sum = 0;
    for (const block& part : d_blocks) {
        for (size_t k = 0; k < part.inputs * filter_block; ++k) {
            sum += std::pow(d_weights[filter][part.first_weight + k], 2);
        }
    }
    return sum / d_outputs;
}

double wiener_bank::own_weight(size_t filter) const
{
    double sum = 0;
    for (size_t output = 0; output < d_outputs; ++output) {
        const block& part = d_blocks[output / filter_block];
        const size_t input = output - part.first_input;
        sum += d_weights[filter][part.first_weight + input * filter_block + output % filter_block];
    }
    return sum / d_outputs;
}

} // namespace gr::postofdm::kernel
