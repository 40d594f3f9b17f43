// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_format.h>
#include <gnuradio/postofdm/link/payload_scheme.h>

#include <gnuradio/digital/crc.h>

#include <map>

namespace gr::postofdm::kernel {

/// A payload with its CRC-32, to cells and back, by the scheme of any mode.
class payload_codec
{
public:
    explicit payload_codec(const burst_format& format);

    /// The cells that `bytes` bytes take. Throws unless that is 1 to largest_payload_bytes.
    static size_t cells(size_t bytes, payload_mode mode);

    void encode(const uint8_t* payload, size_t bytes, payload_mode mode, cfloat* cells);

    /// Decodes into payload(), and returns whether the CRC holds.
    bool decode(const cfloat* cells, const float* variances, size_t bytes, payload_mode mode);
    /// The same under an iterative_waveform, whose cells `equaliser` estimates again and again.
    bool decode(soft_equaliser& equaliser, size_t bytes, payload_mode mode);
    const uint8_t* payload() const { return d_frame.data(); }
    /// Writes the cells of what decode() last gave for the same length and mode.
    void reencode(size_t bytes, payload_mode mode, cfloat* cells);

    /// All that a cell of this mode can be.
    const std::vector<cfloat>& cell_values(payload_mode mode);

private:
    struct mode_points {
        std::vector<cfloat> by_label;
        std::vector<cfloat> on_the_air;
    };

    bool crc_holds(size_t bytes);
    payload_scheme& scheme_for(payload_mode mode);
    mode_points& points_for(payload_mode mode);
    frame_format frame_for(size_t bytes, payload_mode mode);

    std::optional<turbo_settings> d_turbo;
    std::vector<cfloat> d_own_points;
    // By the ids of each mode met so far.
    std::map<uint8_t, std::unique_ptr<payload_scheme>> d_schemes;
    std::map<std::pair<uint8_t, uint8_t>, mode_points> d_points;
    gr::digital::crc d_crc;
    std::vector<uint8_t> d_frame;
};

} // namespace gr::postofdm::kernel
