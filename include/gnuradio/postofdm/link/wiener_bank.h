// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * Ready-made Wiener filters from values at fixed positions to estimates at other fixed positions,
 * one filter for each design. Each estimate uses only the values nearest to it, and stretches of
 * equal geometry share their weights, so the cost is linear in the number of positions.
 */
class wiener_bank
{
public:
    /// The parameters of wiener_window.
    struct design {
        double bandwidth;
        double noise;
    };

    /// Both lists of positions ascend.
    wiener_bank(const std::vector<double>& inputs, const std::vector<double>& outputs,
                const std::vector<design>& designs);

    /// The values that apply() writes: the outputs, and some padding.
    size_t padded_size() const;
    void apply(size_t filter, const cfloat* values, cfloat* out) const;

    /// The mean over the outputs of the sum of the squared weights.
    double noise_gain(size_t filter) const;
    /// The mean weight of input k in output k, for a bank whose outputs are its inputs.
    double own_weight(size_t filter) const;

private:
    struct block {
        size_t first_input;
        size_t inputs;
        size_t first_weight;
    };

    size_t d_outputs;
    std::vector<block> d_blocks;
    std::vector<aligned_vector<float>> d_weights;
};

} // namespace gr::postofdm::kernel
