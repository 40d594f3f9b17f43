// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec/turbo_constituent.h"

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

using turbo_trellis::states;
using turbo_trellis::windows;

size_t circle_steps(const turbo_layout& layout)
{
    return layout.steps() + (layout.is_terminated() ? turbo_layout::memory : 0);
}

/// The metrics settle more slowly where parities are punctured, and short windows lean more on
/// them.
size_t run_in_steps(const turbo_layout& layout)
{
    const size_t size = layout.data_bits();
    if (size < 512) {
        return 64;
    }
    return size >= 2048 && layout.sent().size() >= 3 * size ? 16 : 32;
}

template <typename Place>
void gather(const int16_t* values, const std::vector<Place>& places, aligned_vector<int16_t>& rows)
{
    const Place* place = places.data();
    int16_t* out = rows.data();
    // A row at a time, which the compiler unrolls.
    for (size_t left = places.size(); left > 0; left -= windows) {
        for (size_t lane = 0; lane < windows; ++lane) {
            *out++ = values[*place++];
        }
    }
}

void copy_metrics(const aligned_vector<int16_t>& metrics, const std::vector<uint32_t>& slots,
                  aligned_vector<int16_t>& starts)
{
    for (size_t state = 0; state < states; ++state) {
        for (size_t lane = 0; lane < windows; ++lane) {
            starts[state * windows + lane] = metrics[slots[lane] + state * windows];
        }
    }
}

} // namespace

turbo_constituent::turbo_constituent(const turbo_layout& layout, bool is_second)
    : d_data_bits(layout.data_bits()), d_steps(divide_up(circle_steps(layout), windows)),
      d_run_in(run_in_steps(layout)), d_keeps_backward(d_steps),
      d_channel((d_steps + 2 * d_run_in) * windows), d_input(d_channel.size()),
      d_parity(d_channel.size()), d_first_forward(states * windows),
      d_last_backward(states * windows), d_forward(d_steps * states * windows),
      d_backward(d_forward.size()), d_passed_on(d_steps * windows), d_posterior(d_steps * windows)
{
    std::vector<uint32_t> in_other = layout.permutation();
    for (size_t k = 0; k < d_data_bits && !is_second; ++k) {
        in_other[layout.permutation()[k]] = k;
    }
    const size_t circle = circle_steps(layout);
    const auto step_at = [&](size_t row, size_t lane) {
        return (lane * d_steps + row + d_run_in * (circle - 1)) % circle;
    };
    const size_t inputs = is_second ? 2 * layout.steps() : 0;
    for (size_t item = 0; item < d_channel.size(); ++item) {
        const size_t step = step_at(item / windows, item % windows);
        const bool is_data = step < d_data_bits;
        const bool is_sent = step < layout.steps();
        const size_t own = is_sent ? inputs + step : layout.mother_bits();
        d_channel_places.push_back(is_data && is_second ? in_other[step] : own);
        d_parity_places.push_back(is_sent ? own + layout.steps() : own);
        d_heard_slots.push_back(is_data ? slot(in_other[step]) : 0);
        if (!is_data) {
            d_own_items.push_back(item);
        }
    }
    for (size_t lane = 0; lane < windows; ++lane) {
        const size_t after = step_at(d_steps + 2 * d_run_in, lane);
        d_forward_slots.push_back(slot(step_at(0, lane), states));
        d_backward_slots.push_back(slot(after, states));
        d_keeps_backward[after % d_steps] = 1;
    }
}

size_t turbo_constituent::slot(size_t step, size_t height) const
{
    return step % d_steps * height * windows + step / d_steps;
}

void turbo_constituent::load(const int16_t* counts)
{
    gather(counts, d_channel_places, d_channel);
    gather(counts, d_parity_places, d_parity);
    std::copy(d_channel.begin(), d_channel.end(), d_input.begin());
    std::fill(d_first_forward.begin(), d_first_forward.end(), 0);
    std::fill(d_last_backward.begin(), d_last_backward.end(), 0);
    std::fill(d_posterior.begin(), d_posterior.end(), 0);
}

bool turbo_constituent::decode(bool is_log_map)
{
    const bool is_settled = turbo_trellis::run(
        {d_steps, d_run_in, d_channel.data(), d_input.data(), d_parity.data(),
         d_first_forward.data(), d_last_backward.data(), d_forward.data(), d_backward.data(),
         d_keeps_backward.data(), d_passed_on.data(), d_posterior.data()},
        is_log_map);
    copy_metrics(d_forward, d_forward_slots, d_first_forward);
    copy_metrics(d_backward, d_backward_slots, d_last_backward);
    return is_settled;
}

void turbo_constituent::listen_to(const turbo_constituent& other)
{
    gather(other.d_passed_on.data(), d_heard_slots, d_input);
    for (const uint32_t item : d_own_items) {
        d_input[item] = d_channel[item];
    }
}

void turbo_constituent::decide(uint8_t* bits) const
{
    for (size_t first = 0, lane = 0; first < d_data_bits; first += d_steps, ++lane) {
        const size_t count = std::min(d_steps, d_data_bits - first);
        const int16_t* posterior = d_posterior.data() + lane;
        for (size_t step = 0; step < count; ++step) {
            bits[first + step] = static_cast<uint8_t>(posterior[step * windows] > 0);
        }
    }
}

} // namespace gr::postofdm::kernel
