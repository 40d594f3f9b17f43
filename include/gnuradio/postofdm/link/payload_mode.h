// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <optional>
#include <string>

namespace gr::postofdm::kernel {

inline constexpr size_t largest_payload_bytes = 8192;

/// A payload's constellation and code, by the numbers that the burst header gives them.
class payload_mode
{
public:
    /// From names such as "16qam" and "3/4".
    payload_mode(const std::string& constellation, const std::string& code_rate);
    /// Empty unless this release knows both numbers.
    static std::optional<payload_mode> from_ids(uint8_t constellation, uint8_t code);

    static std::vector<std::string> constellation_names();
    static std::vector<std::string> code_rate_names();

    uint8_t constellation_id() const { return d_constellation; }
    uint8_t code_id() const { return d_code; }
    unsigned bits_per_cell() const { return d_constellation; }
    const char* constellation_name() const;
    const char* code_rate_name() const;

private:
    payload_mode() = default;

    uint8_t d_constellation = 0;
    uint8_t d_code = 0;
};

} // namespace gr::postofdm::kernel
