// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/ldpc_decoder.h>

#include "fec/ldpc_graph.h"

#include <algorithm>
#include <array>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t group_size = ldpc_code::group_size;

void read_group(const float* llr, ldpc_code::group_place place, int16_t* values)
{
    if (place.stride == 1) {
        return ldpc_graph::quantise(llr + place.first, values);
    }
    std::array<float, group_size> gathered;
    for (size_t i = 0; i < group_size; ++i) {
        gathered[i] = llr[place.first + i * place.stride];
    }
    ldpc_graph::quantise(gathered.data(), values);
}

/// A group's beliefs in the order of its bits.
std::array<int16_t, group_size> unrotated(const ldpc_graph::group& group)
{
    std::array<int16_t, group_size> beliefs;
    std::rotate_copy(group.beliefs, group.beliefs + group.item(0), group.beliefs + group_size,
                     beliefs.begin());
    return beliefs;
}

} // namespace

ldpc_decoder::ldpc_decoder(ldpc_code code)
    : d_code(std::move(code)), d_graph(std::make_unique<ldpc_graph>(d_code)),
      d_channel(d_code.length())
{
}

ldpc_decoder::ldpc_decoder(ldpc_decoder&& other) noexcept = default;
ldpc_decoder& ldpc_decoder::operator=(ldpc_decoder&& other) noexcept = default;
ldpc_decoder::~ldpc_decoder() = default;

void ldpc_decoder::start(const float* llr)
{
    for (size_t index = 0; index < d_graph->groups.size(); ++index) {
        ldpc_graph::group& group = d_graph->groups[index];
        int16_t* const channel = d_channel.data() + index * group_size;
        read_group(llr, d_code.place(index), channel);
        std::copy_n(channel, group_size, group.beliefs);
        ldpc_graph::continue_cyclically(group.beliefs);
        group.rotation = 0;
    }
    d_graph->fresh = true;
}

void ldpc_decoder::revise(const float* llr)
{
    for (size_t index = 0; index < d_graph->groups.size(); ++index) {
        ldpc_graph::group& group = d_graph->groups[index];
        int16_t* const channel = d_channel.data() + index * group_size;
        const auto beliefs = unrotated(group);
        std::array<int16_t, group_size> revised;
        read_group(llr, d_code.place(index), revised.data());
        for (size_t i = 0; i < group_size; ++i) {
            group.beliefs[i] = static_cast<int16_t>(
                std::clamp(beliefs[i] - channel[i] + revised[i], -INT16_MAX, +INT16_MAX));
        }
        std::copy(revised.begin(), revised.end(), channel);
        ldpc_graph::continue_cyclically(group.beliefs);
        group.rotation = 0;
    }
}

ldpc_outcome ldpc_decoder::run(size_t iterations)
{
    ldpc_outcome outcome;
    while (!outcome.success && outcome.iterations < iterations) {
        d_graph->iterate();
        ++outcome.iterations;
        outcome.success = d_graph->satisfied();
    }
    return outcome;
}

void ldpc_decoder::data(uint8_t* bits) const
{
    for (size_t index = 0; index < d_code.data_bits() / group_size; ++index) {
        const auto beliefs = unrotated(d_graph->groups[index]);
        bits = std::transform(beliefs.begin(), beliefs.end(), bits,
                              [](int16_t belief) { return belief < 0; });
    }
}

void ldpc_decoder::extrinsic(float* llr) const
{
    write_beliefs(true, llr);
}

void ldpc_decoder::posterior(float* llr) const
{
    write_beliefs(false, llr);
}

void ldpc_decoder::write_beliefs(bool without_channel, float* llr) const
{
    for (size_t index = 0; index < d_graph->groups.size(); ++index) {
        const int16_t* const channel = d_channel.data() + index * group_size;
        const auto beliefs = unrotated(d_graph->groups[index]);
        const auto [first, stride] = d_code.place(index);
        for (size_t i = 0; i < group_size; ++i) {
            const int steps = (without_channel ? channel[i] : 0) - beliefs[i];
            llr[first + i * stride] = steps * (1 / ldpc_graph::per_nat);
        }
    }
}

} // namespace gr::postofdm::kernel
