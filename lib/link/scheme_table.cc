// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/convolutional_scheme.h"

#include <gnuradio/postofdm/fec/ldpc_packet_code.h>

#include <array>
#include <atomic>
#include <deque>
#include <mutex>

namespace gr::postofdm::kernel {
namespace {

scheme_row convolutional(uint8_t id, const char* name, double rate)
{
    const code_rate puncturing = parse_code_rate(name);
    return {id, name, rate, [=] { return std::make_unique<convolutional_scheme>(puncturing); }};
}

scheme_row ldpc(uint8_t id, unsigned fifteenths)
{
    const auto coded_bits = [=](size_t bits) {
        return ldpc_packet_code::coded_bits(bits, fifteenths);
    };
    const auto new_code = [=] {
        auto code = std::make_shared<ldpc_packet_code>();
        code->set_size(1, fifteenths);
        return code;
    };
    return {id,
            "ldpc-" + std::to_string(fifteenths) + "/15",
            fifteenths / 15.0,
            [=] { return std::make_unique<binary_scheme>(coded_bits, new_code); },
            2,
            true,
            fifteenths};
}

/// The ids go on the air, so they never change.
std::vector<scheme_row> built_in_rows()
{
    std::vector<scheme_row> rows{convolutional(0, "1/2", 1.0 / 2), convolutional(1, "2/3", 2.0 / 3),
                                 convolutional(2, "3/4", 3.0 / 4)};
    for (unsigned fifteenths = 2; fifteenths <= 13; ++fifteenths) {
        rows.push_back(ldpc(16 + fifteenths, fifteenths));
    }
    return rows;
}

class scheme_table
{
public:
    struct entry {
        scheme_row row;
        std::unique_ptr<payload_scheme> scheme;
    };

    /// It is never destroyed, as a row's code may lie in a library that is unloaded first.
    static scheme_table& instance()
    {
        static auto* const table = new scheme_table;
        return *table;
    }

    const entry* find(uint8_t id) const { return d_by_id[id]; }

    void add(scheme_row row)
    {
        require(!row.name.empty(), "a scheme's name", "empty", "such as 'repeat-1/3'");
        require(row.rate > 0 && row.rate <= 1, "a scheme's rate", row.rate,
                "above 0 and at most 1");
        require_range("nuc_rate", row.nuc_rate, 2, 13);
        std::unique_ptr<payload_scheme> scheme = row.make ? row.make() : nullptr;
        require(scheme != nullptr, "what make() gives", "null", "a scheme");
        const std::scoped_lock lock(d_mutex);
        for (const entry& other : d_entries) {
            const std::string free = "another than that of " + other.row.name;
            require(other.row.id != row.id, "a scheme's id", unsigned{row.id}, free);
            require(other.row.name != row.name, "a scheme's name", row.name, "a new one");
        }
        const entry& added = d_entries.emplace_back(entry{std::move(row), std::move(scheme)});
        d_by_id[added.row.id] = &added;
    }

private:
    scheme_table()
    {
        for (scheme_row& row : built_in_rows()) {
            add(std::move(row));
        }
    }

    std::mutex d_mutex;
    std::deque<entry> d_entries;
    std::array<std::atomic<const entry*>, 256> d_by_id{};
};

} // namespace

void register_scheme(scheme_row row)
{
    scheme_table::instance().add(std::move(row));
}

const scheme_row* find_scheme(uint8_t id)
{
    const scheme_table::entry* const found = scheme_table::instance().find(id);
    return found == nullptr ? nullptr : &found->row;
}

const payload_scheme& shared_scheme(uint8_t id)
{
    const scheme_table::entry* const found = scheme_table::instance().find(id);
    require(found != nullptr, "a scheme's id", unsigned{id}, "one that is registered");
    return *found->scheme;
}

std::vector<const scheme_row*> scheme_rows()
{
    std::vector<const scheme_row*> rows;
    for (unsigned id = 0; id <= UINT8_MAX; ++id) {
        if (const scheme_row* const row = find_scheme(id)) {
            rows.push_back(row);
        }
    }
    return rows;
}

} // namespace gr::postofdm::kernel
