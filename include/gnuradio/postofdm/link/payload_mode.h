// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/convolutional_code.h>

#include <optional>
#include <string>

namespace gr::postofdm::kernel {

inline constexpr size_t largest_payload_bytes = 8192;
inline constexpr size_t payload_crc_bytes = 4;
inline constexpr size_t largest_frame_bytes = largest_payload_bytes + payload_crc_bytes;

struct scheme_row;

/// A payload's constellation and code, by the numbers that the burst header gives them.
class payload_mode
{
public:
    static constexpr unsigned most_bits_per_cell = 12;

    /**
     * From names such as "16qam" or "64nuc", and "3/4" or "ldpc-8/15". The constellation "own" is
     * that of the link's settings, and needs the number of its points.
     */
    payload_mode(const std::string& constellation, const std::string& code_rate,
                 size_t own_points = 0);
    /// Empty unless both numbers are known.
    static std::optional<payload_mode> from_ids(uint8_t constellation, uint8_t code);

    static std::vector<std::string> constellation_names();
    static std::vector<std::string> code_rate_names();

    uint8_t constellation_id() const { return d_constellation; }
    uint8_t code_id() const { return d_code; }
    unsigned bits_per_cell() const { return d_constellation % family; }
    const char* constellation_name() const;
    const char* code_rate_name() const;
    /// The code's row in the table of payload_scheme.h.
    const scheme_row& scheme() const;

    /// Whether the constellation is BPSK or square QAM.
    bool is_gray() const { return d_constellation < family; }
    bool is_own() const { return d_constellation > own_family; }
    /// Empty if is_own().
    std::vector<cfloat> points() const;

    bool operator==(payload_mode other) const
    {
        return d_constellation == other.d_constellation && d_code == other.d_code;
    }

    [[deprecated("ask scheme()")]] bool is_ldpc() const { return d_code / family == 1; }
    [[deprecated("ask scheme()")]] unsigned ldpc_rate() const { return d_code % family; }
    [[deprecated("ask scheme()")]] code_rate convolutional_rate() const
    {
        return static_cast<code_rate>(d_code < 2 ? d_code : 2);
    }

private:
    /// A constellation's high four bits tell its family, and its low four the bits per cell.
    static constexpr uint8_t family = 16;
    static constexpr uint8_t own_family = 2 * family;

    payload_mode() = default;

    uint8_t d_constellation = 0;
    uint8_t d_code = 0;
};

} // namespace gr::postofdm::kernel
