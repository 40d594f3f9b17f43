// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/header_codec.h>

#include <gnuradio/postofdm/link/burst_layout.h>

#include <array>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t field_bytes = 5;
constexpr size_t header_bytes = field_bytes + 2;
constexpr unsigned qpsk_bits = 2;
constexpr float least_variance = 1e-12F;

} // namespace

header_codec::header_codec(size_t cells)
    : d_bicm(header_bytes), d_crc(16, 0x1021, 0xFFFF, 0, false, false),
      d_one_copy(convolutional_bicm::cells(header_bytes, qpsk_bits, code_rate::one_half)),
      d_variances(d_one_copy.size())
{
    // Plain copies along a row would add up to peaks in time.
    for (const cfloat known : known_cells(cells)) {
        d_signs.push_back(known.real() > 0 ? 1 : -1);
    }
}

void header_codec::encode(const burst_header& header, cfloat* cells)
{
    std::array<uint8_t, header_bytes> bytes{
        header.version, static_cast<uint8_t>(header.payload_bytes >> 8),
        static_cast<uint8_t>(header.payload_bytes), header.constellation_id, header.code_id};
    const uint64_t crc = d_crc.compute(bytes.data(), field_bytes);
    bytes[field_bytes] = static_cast<uint8_t>(crc >> 8);
    bytes[field_bytes + 1] = static_cast<uint8_t>(crc);
    d_bicm.encode(bytes.data(), header_bytes, qpsk_bits, code_rate::one_half, d_one_copy.data());
    for (size_t k = 0, source = 0; k < d_signs.size(); ++k) {
        cells[k] = d_signs[k] * d_one_copy[source];
        source = source + 1 == d_one_copy.size() ? 0 : source + 1;
    }
}

std::optional<burst_header> header_codec::decode(const cfloat* cells, const float* variances)
{
    for (size_t first = 0; first < d_one_copy.size(); ++first) {
        cfloat sum = 0;
        float precision = least_variance;
        for (size_t k = first; k < d_signs.size(); k += d_one_copy.size()) {
            const float weight = 1 / (variances[k] + least_variance);
            sum += weight * d_signs[k] * cells[k];
            precision += weight;
        }
        d_variances[first] = 1 / precision;
        d_one_copy[first] = sum * d_variances[first];
    }
    std::array<uint8_t, header_bytes> bytes{};
    d_bicm.decode(d_one_copy.data(), d_variances.data(), header_bytes, qpsk_bits,
                  code_rate::one_half, bytes.data());
    // A message followed by its own CRC leaves no remainder.
    if (d_crc.compute(bytes.data(), header_bytes) != 0) {
        return std::nullopt;
    }
    return burst_header{bytes[0], static_cast<uint16_t>(bytes[1] << 8 | bytes[2]), bytes[3],
                        bytes[4]};
}

} // namespace gr::postofdm::kernel
