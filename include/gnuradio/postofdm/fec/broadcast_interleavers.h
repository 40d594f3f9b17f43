// SPDX-License-Identifier: GPL-3.0-or-later
// The bit interleavers of ATSC 3.0 and DVB-T2.
#pragma once

#include <gnuradio/postofdm/fec/ldpc_code.h>

namespace gr::postofdm::kernel {

/// For each label bit of a frame, cell by cell and most significant first, its bit of the codeword.
using bit_sources = std::vector<uint16_t>;

/// Parity, group-wise and block interleaving, for `code`, whose rate is named `rate`.
bit_sources atsc3_interleaver(const ldpc_code& code, const std::string& rate, size_t points);

/// Parity and column-twist interleaving, and the demultiplexing into cells.
bit_sources dvbt2_interleaver(const ldpc_code& code, const std::string& rate, size_t points);

} // namespace gr::postofdm::kernel
