// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_grid.h>
#include <gnuradio/postofdm/link/payload_codec.h>
#include <gnuradio/postofdm/waveform/peak_reducer.h>

namespace gr::postofdm::kernel {

/// Turns payloads into bursts. Its buffers grow to the longest burst that it has made.
class burst_transmitter
{
public:
    /// With `max_papr_db`, a peak_reducer holds each burst's peak that far over its mean power.
    explicit burst_transmitter(burst_format format,
                               std::optional<double> max_papr_db = std::nullopt);

    void set_max_papr_db(std::optional<double> max_papr_db);

    const burst_format& format() const { return d_format; }

    /// The samples of a payload's burst. Throws if the payload is empty or too long.
    size_t length(size_t bytes, payload_mode mode) const;

    /// Writes length(bytes, mode) samples. `header` replaces the true one, to test receivers.
    void transmit(const uint8_t* payload, size_t bytes, payload_mode mode, cfloat* out,
                  const std::optional<burst_header>& header = std::nullopt);

    /// The factor that took the last burst from unit-power cells to its level.
    float gain() const { return d_gain; }
    /// The last burst's payload cells.
    const cfloat* payload_cells() const { return d_grid.payload_cells(); }

private:
    void set_level(cfloat* samples, size_t count);

    burst_format d_format;
    payload_codec d_payload_codec;
    burst_grid d_grid;
    std::optional<peak_reducer> d_peak_reducer;
    float d_gain = 0;
};

} // namespace gr::postofdm::kernel
