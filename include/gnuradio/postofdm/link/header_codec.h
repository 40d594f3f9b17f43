// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/convolutional_bicm.h>

#include <gnuradio/digital/crc.h>

#include <optional>

namespace gr::postofdm::kernel {

/// A burst header's fields as they are on the air. Those received are not yet known to make sense.
struct burst_header {
    static constexpr uint8_t current_version = 1;

    uint8_t version;
    uint16_t payload_bytes;
    uint8_t constellation_id;
    uint8_t code_id;
};

/// The header with its CRC-16, as rate-1/2 QPSK, repeated and scrambled to fill its rows.
class header_codec
{
public:
    explicit header_codec(size_t cells);

    void encode(const burst_header& header, cfloat* cells);
    /// Empty if the CRC fails.
    std::optional<burst_header> decode(const cfloat* cells, const float* variances);

private:
    convolutional_bicm d_bicm;
    gr::digital::crc d_crc;
    std::vector<float> d_signs;
    std::vector<cfloat> d_one_copy;
    std::vector<float> d_variances;
};

} // namespace gr::postofdm::kernel
