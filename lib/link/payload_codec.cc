// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/payload_codec.h>

#include <algorithm>

namespace gr::postofdm::kernel {

payload_codec::payload_codec(const burst_format& format)
    : d_own_points(format.own_points()), d_crc(32, 0x04C11DB7, 0xFFFFFFFF, 0xFFFFFFFF, true, true),
      d_frame(largest_frame_bytes)
{
    if (const auto* iterative = dynamic_cast<const iterative_waveform*>(&format.shape())) {
        d_turbo = iterative->turbo();
    }
}

size_t payload_codec::cells(size_t bytes, payload_mode mode)
{
    require_range("the payload's length in bytes", bytes, 1, largest_payload_bytes);
    return shared_scheme(mode.code_id()).cells(bytes + payload_crc_bytes, mode.bits_per_cell());
}

void payload_codec::encode(const uint8_t* payload, size_t bytes, payload_mode mode, cfloat* cells)
{
    std::copy_n(payload, bytes, d_frame.begin());
    const uint64_t crc = d_crc.compute(payload, bytes);
    for (size_t k = 0; k < payload_crc_bytes; ++k) {
        d_frame[bytes + k] = static_cast<uint8_t>(crc >> (8 * k));
    }
    reencode(bytes, mode, cells);
}

void payload_codec::reencode(size_t bytes, payload_mode mode, cfloat* cells)
{
    scheme_for(mode).encode(frame_for(bytes, mode), d_frame.data(), cells);
}

bool payload_codec::decode(const cfloat* cells, const float* variances, size_t bytes,
                           payload_mode mode)
{
    scheme_for(mode).decode(frame_for(bytes, mode), cells, variances, d_frame.data(),
                            [this, bytes] { return crc_holds(bytes); });
    return crc_holds(bytes);
}

bool payload_codec::decode(soft_equaliser& equaliser, size_t bytes, payload_mode mode)
{
    if (!d_turbo) {
        return false;
    }
    scheme_for(mode).decode_iteratively(frame_for(bytes, mode), equaliser, d_frame.data(),
                                        [this, bytes] { return crc_holds(bytes); });
    return crc_holds(bytes);
}

const std::vector<cfloat>& payload_codec::cell_values(payload_mode mode)
{
    std::vector<cfloat>& values = points_for(mode).on_the_air;
    if (values.empty()) {
        values = scheme_for(mode).cell_values(frame_for(1, mode));
    }
    return values;
}

bool payload_codec::crc_holds(size_t bytes)
{
    uint64_t received = 0;
    for (size_t k = 0; k < payload_crc_bytes; ++k) {
        received |= uint64_t{d_frame[bytes + k]} << (8 * k);
    }
    return received == d_crc.compute(d_frame.data(), bytes);
}

payload_scheme& payload_codec::scheme_for(payload_mode mode)
{
    std::unique_ptr<payload_scheme>& scheme = d_schemes[mode.code_id()];
    if (!scheme) {
        scheme = mode.scheme().make();
    }
    return *scheme;
}

payload_codec::mode_points& payload_codec::points_for(payload_mode mode)
{
    mode_points& points = d_points[{mode.constellation_id(), mode.code_id()}];
    if (points.by_label.empty()) {
        points.by_label = mode.is_own() ? d_own_points : mode.points();
    }
    return points;
}

frame_format payload_codec::frame_for(size_t bytes, payload_mode mode)
{
    return {bytes + payload_crc_bytes, cells(bytes, mode), mode, points_for(mode).by_label,
            d_turbo ? &*d_turbo : nullptr};
}

} // namespace gr::postofdm::kernel
