// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/burst_ends.h"

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm {

/// A payload that waits to be sent, with all that was settled when it was given.
struct outgoing_packet {
    std::vector<uint8_t> payload;
    kernel::payload_mode mode;
    /// Whether the sender named the mode, or some of it.
    bool has_own_mode = false;
    /// Keys and values.
    std::vector<std::pair<pmt::pmt_t, pmt::pmt_t>> tags = {};

    /// Throws if a name is unknown. An empty one leaves its part of the mode as it is.
    void choose_mode(const std::string& constellation, const std::string& code_rate,
                     const kernel::burst_format& format)
    {
        has_own_mode = !constellation.empty() || !code_rate.empty();
        if (has_own_mode) {
            mode = {constellation.empty() ? mode.constellation_name() : constellation,
                    code_rate.empty() ? mode.code_rate_name() : code_rate,
                    format.own_points().size()};
        }
    }

    /// Takes the mode and the tags from a PDU's dictionary. Throws as choose_mode() does.
    void read_keys(pmt::pmt_t entries, const kernel::burst_format& format)
    {
        std::string constellation;
        std::string code_rate;
        for (; pmt::is_pair(entries); entries = pmt::cdr(entries)) {
            const pmt::pmt_t entry = pmt::car(entries);
            if (!pmt::is_pair(entry) || !pmt::is_symbol(pmt::car(entry))) {
                continue;
            }
            const std::string key = pmt::symbol_to_string(pmt::car(entry));
            const pmt::pmt_t value = pmt::cdr(entry);
            if (key == "constellation" || key == "code_rate") {
                kernel::require(pmt::is_symbol(value), key, "no symbol", "a name");
                (key == "code_rate" ? code_rate : constellation) = pmt::symbol_to_string(value);
            } else if (!pmt::eq(pmt::car(entry), burst_length_key())) {
                tags.emplace_back(pmt::car(entry), value);
            }
        }
        choose_mode(constellation, code_rate, format);
    }

    /// About what the queue and the heap spend on it.
    size_t memory() const
    {
        constexpr size_t entry_bytes = 64;
        size_t bytes = payload.size() + entry_bytes;
        for (const auto& [key, value] : tags) {
            const bool is_vector = pmt::is_uniform_vector(value);
            bytes += entry_bytes + (is_vector ? pmt::blob_length(value) : 0);
        }
        return bytes;
    }
};

} // namespace gr::postofdm
