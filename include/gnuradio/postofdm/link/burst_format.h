// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/payload_mode.h>
#include <gnuradio/postofdm/link/preamble.h>
#include <gnuradio/postofdm/link/waveform_lock.h>

namespace gr::postofdm::kernel {

/// The RMS of every burst, unless that would take I or Q beyond largest_burst_peak.
inline constexpr double burst_rms = 0.2;
inline constexpr float largest_burst_peak = 0.99F;
/// Bounds the memory that a header can claim. Only very narrow links come near it.
inline constexpr size_t longest_burst = size_t{1} << 23;

/**
 * A burst over one waveform: preamble, rows of header and payload, and a short silence in which the
 * echoes die away. Its copies share the waveform's working state, so their users take turns.
 */
class burst_format
{
public:
    burst_format(std::shared_ptr<waveform> shape, const link_settings& settings);

    waveform& shape() const { return *d_shape; }
    const std::shared_ptr<waveform>& shared_shape() const { return d_shape; }
    /// Waits until no other thread uses the waveform, and keeps it for as long as the result lives.
    waveform_lock lock_waveform() const { return {*d_queue, *d_shape, d_band}; }
    const burst_layout& layout() const { return d_layout; }
    const preamble& lead_in() const { return d_preamble; }
    /// In carrier spacings.
    double max_offset() const { return d_max_offset; }
    /// The bins of an FFT over one period where the preamble may lie, at any allowed offset.
    carrier_band searched_tones() const;
    /// The widest spread of delays, in samples, that the pilots resolve.
    double widest_delay_span() const;

    const std::vector<cfloat>& own_points() const { return d_own_points; }
    /// Null if this link can carry the mode, and otherwise what its constellation would have to be.
    const char* why_refused(payload_mode mode) const;
    [[deprecated("ask why_refused()")]] const char* objection(payload_mode mode) const
    {
        return why_refused(mode);
    }

    /// The rows of a burst. Throws if the payload's length or mode is not allowed.
    size_t rows(size_t payload_bytes, payload_mode mode) const;
    /// The samples that `rows` rows take, without preamble and silence.
    size_t body_length(size_t rows) const { return d_shape->sender().length(rows); }
    /// The samples of a whole burst.
    size_t length(size_t rows) const;

private:
    std::shared_ptr<waveform> d_shape;
    burst_layout d_layout;
    preamble d_preamble;
    double d_max_offset;
    std::vector<cfloat> d_own_points;
    carrier_band d_band;
    std::shared_ptr<waveform_lock::queue> d_queue;
};

} // namespace gr::postofdm::kernel
