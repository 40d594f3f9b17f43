// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::postofdm::kernel {

/// The instruction sets that both this build and this processor support, best first.
std::vector<std::string> simd_targets();

/// The instruction set in use: the best, unless POSTOFDM_SIMD named another at start-up.
std::string simd_target();

} // namespace gr::postofdm::kernel
