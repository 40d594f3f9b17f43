// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the tables that the build compiles in from the .txt files of lib/.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gr::postofdm::kernel {

using table_rows = std::vector<std::vector<int>>;

/// The rows of whole numbers from the line "[title]" to the next empty one; none if it is absent.
table_rows table_section(std::string_view table, const std::string& title);

} // namespace gr::postofdm::kernel
