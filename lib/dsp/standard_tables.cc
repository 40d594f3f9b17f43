// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/standard_tables.h"

#include <charconv>

namespace gr::postofdm::kernel {

table_rows table_section(std::string_view table, const std::string& title)
{
    const std::string heading = "\n[" + title + "]\n";
    const size_t start = table.find(heading);
    table_rows rows;
    if (start == std::string_view::npos) {
        return rows;
    }
    const char* next = table.data() + start + heading.size();
    const char* const end = table.data() + table.size();
    while (next < end && *next != '\n') {
        std::vector<int>& row = rows.emplace_back();
        for (char separator = ' '; separator == ' ';) {
            next = std::from_chars(next, end, row.emplace_back()).ptr;
            separator = next < end ? *next++ : '\n';
        }
    }
    return rows;
}

} // namespace gr::postofdm::kernel
