// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/turbo_code.h>

#include "fec/turbo_constituent.h"

#include <algorithm>
#include <cmath>

namespace gr::postofdm::kernel {
namespace {

using turbo_trellis::next_state;

/// Runs the encoder from `state`, and gives the state in which it ends.
unsigned encode_from(unsigned state, const uint8_t* input, size_t count, uint8_t* parity)
{
    for (size_t k = 0; k < count; ++k) {
        parity[k] = turbo_trellis::parity(state, input[k]);
        state = next_state(state, input[k]);
    }
    return state;
}

/// The state that a frame leads back to, if it leads from state 0 to `end`.
unsigned circulation_state(unsigned end, size_t steps)
{
    for (unsigned start = 1; start < turbo_trellis::states; ++start) {
        unsigned state = start;
        for (size_t k = 0; k < steps % (turbo_trellis::states - 1); ++k) {
            state = next_state(state, 0);
        }
        if ((start ^ state) == end) {
            return start;
        }
    }
    return 0;
}

} // namespace

turbo_code::turbo_code(turbo_layout layout)
    : d_layout(std::move(layout)),
      d_constituents{std::make_unique<turbo_constituent>(d_layout, false),
                     std::make_unique<turbo_constituent>(d_layout, true)},
      d_mother_bits(d_layout.mother_bits()), d_mother_llr(d_layout.mother_bits()),
      d_counts(d_layout.mother_bits() + 1)
{
}

turbo_code::~turbo_code() = default;

void turbo_code::set_settings(const turbo_decoding& settings)
{
    require_range("iterations", settings.iterations, 1, most_iterations);
    d_settings = settings;
}

void turbo_code::encode(const uint8_t* data, uint8_t* coded) const
{
    const size_t size = data_bits();
    const size_t steps = d_layout.steps();
    for (size_t encoder = 0; encoder < 2; ++encoder) {
        uint8_t* input = &d_mother_bits[2 * encoder * steps];
        uint8_t* parity = input + steps;
        for (size_t k = 0; k < size; ++k) {
            input[k] = data[encoder == 0 ? k : d_layout.permutation()[k]] & 1;
        }
        unsigned state = encode_from(0, input, size, parity);
        if (!d_layout.is_terminated()) {
            encode_from(circulation_state(state, size), input, size, parity);
        }
        for (size_t k = size; k < steps; ++k) {
            input[k] = turbo_trellis::feedback(state);
            state = encode_from(state, input + k, 1, parity + k);
        }
    }
    for (const uint32_t place : d_layout.sent()) {
        *coded++ = d_mother_bits[place];
    }
}

void turbo_code::combine(const float* llr, float* mother) const
{
    for (const uint32_t place : d_layout.sent()) {
        const float value = *llr++;
        mother[place] += std::isnan(value) ? 0 : value;
    }
}

void turbo_code::decode_data(const float* llr, uint8_t* data)
{
    std::fill(d_mother_llr.begin(), d_mother_llr.end(), 0);
    combine(llr, d_mother_llr.data());
    decode_mother(d_mother_llr.data(), data);
}

void turbo_code::decode_mother(const float* mother, uint8_t* data)
{
    turbo_trellis::quantise(mother, d_layout.mother_bits(), d_counts.data());
    d_counts.back() = turbo_trellis::certain_zero;
    turbo_constituent& first = *d_constituents[0];
    turbo_constituent& second = *d_constituents[1];
    first.load(d_counts.data());
    second.load(d_counts.data());
    // The first decoder ends each iteration, as its decisions are in the data's order.
    for (d_iterations_run = 1;; ++d_iterations_run) {
        second.decode(d_settings.is_log_map);
        first.listen_to(second);
        const bool is_settled = first.decode(d_settings.is_log_map);
        if (d_iterations_run == d_settings.iterations || (is_settled && d_settings.early_stop)) {
            break;
        }
        second.listen_to(first);
    }
    first.decide(data);
}

} // namespace gr::postofdm::kernel
