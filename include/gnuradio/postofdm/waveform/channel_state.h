// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// The channel at one time, as a receiver needs it.
struct channel_snapshot {
    /// The response on the receiver's own FFT grid, for the shifted window. Null means flat.
    const cfloat* response = nullptr;
    /// The noise per complex sample, for cells of unit power. Zero asks for zero forcing.
    float noise_var = 0;
    /// The samples by which the receiver must delay its window.
    ptrdiff_t shift = 0;
    /// False if response and noise are those of the snapshot before.
    bool changed = true;
};

/// What a receiver is told about the channel: an estimate, or the truth in a simulation.
class channel_state
{
public:
    virtual ~channel_state() = default;

    /// `time` counts samples from the start of row 0. The result is valid until the next call.
    virtual channel_snapshot at(double time) = 0;
};

/// Responses given at evenly spaced times; the nearest one holds. It does not own them.
class tabulated_channel : public channel_state
{
public:
    /// `responses` has `count` rows of `size` bins, row j at time first_time + j * interval.
    tabulated_channel(const cfloat* responses, size_t count, size_t size, double first_time,
                      double interval, float noise_var);
    /// One response, or none for a flat channel, at all times.
    explicit tabulated_channel(const cfloat* response = nullptr, float noise_var = 0);

    channel_snapshot at(double time) override;

private:
    const cfloat* d_responses;
    size_t d_count;
    size_t d_size;
    double d_first_time;
    double d_interval;
    float d_noise_var;
    size_t d_current = SIZE_MAX;
};

} // namespace gr::postofdm::kernel
