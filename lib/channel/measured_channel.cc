// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/channel/measured_channel.h>

#include "channel/random_streams.h"

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t batch = 4096;

} // namespace

measured_channel::measured_channel(const std::vector<cfloat>& taps, size_t length, double interval,
                                   uint64_t seed, std::optional<double> start)
    : d_length(require_range("the number of taps", length, 1, most_taps)), d_taps(taps.size()),
      d_interval(require_range("interval", interval, 1e-3, 1e15)), d_given_start(start),
      d_history(length - 1 + batch)
{
    require(!taps.empty() && taps.size() % length == 0, "the number of values", taps.size(),
            "that of one or more whole snapshots");
    require_range("start", start.value_or(0), 0, 1e15);
    for (size_t index = 0; index < taps.size(); ++index) {
        require(std::isfinite(std::norm(taps[index])), "a tap", taps[index], "finite");
        d_taps[index + length - 1 - 2 * (index % length)] = std::conj(taps[index]);
    }
    reset(seed);
}

void measured_channel::reset(uint64_t seed)
{
    const size_t steps = d_taps.size() / d_length - 1;
    const double share = uniform(random_stream(seed, random_use::record_place), 0);
    d_start = d_given_start.value_or(share * 2 * steps * d_interval);
    d_time = 0;
    std::fill(d_history.begin(), d_history.end(), cfloat{});
}

measured_channel::blend measured_channel::blend_at(double time) const
{
    const size_t steps = d_taps.size() / d_length - 1;
    if (steps == 0) {
        return {d_taps.data(), d_taps.data(), 0};
    }
    const double place = std::abs(std::remainder((d_start + time) / d_interval, 2.0 * steps));
    const size_t earlier = std::min(static_cast<size_t>(place), steps - 1);
    return {&d_taps[earlier * d_length], &d_taps[(earlier + 1) * d_length],
            static_cast<float>(place - earlier)};
}

void measured_channel::taps_at(double time, cfloat* taps) const
{
    const auto [earlier, later, share] = blend_at(require_range("a time", time, -1e18, 1e18));
    for (size_t k = 0; k < d_length; ++k) {
        taps[d_length - 1 - k] = std::conj((1 - share) * earlier[k] + share * later[k]);
    }
}

void measured_channel::apply(const cfloat* in, size_t count, cfloat* out)
{
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        std::copy_n(in + done, size, &d_history[d_length - 1]);
        for (size_t i = 0; i < size; ++i) {
            const auto [earlier, later, share] = blend_at(static_cast<double>(d_time++));
            cfloat sum = vec::correlate(&d_history[i], earlier, d_length);
            if (share > 0) {
                sum += share * (vec::correlate(&d_history[i], later, d_length) - sum);
            }
            out[done + i] = sum;
        }
        const cfloat* const kept = d_history.data() + size;
        std::copy(kept, kept + d_length - 1, d_history.begin());
    }
}

} // namespace gr::postofdm::kernel
