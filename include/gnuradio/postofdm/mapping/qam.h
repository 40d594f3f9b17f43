// SPDX-License-Identifier: GPL-3.0-or-later
// BPSK and square QAM with the Gray labels of IEEE 802.11.
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <string_view>

namespace gr::postofdm::kernel {

/// The bits per cell of "bpsk", "qpsk", "16qam", "64qam" or "256qam".
unsigned parse_qam(std::string_view name);

/// Returns `bits_per_cell` if it is 1, 2, 4, 6 or 8, and throws as require() otherwise.
unsigned require_qam(unsigned bits_per_cell);

/**
 * The points by label, with unit mean power. The first half of a label selects the real part and
 * the second the imaginary; each is the reflected Gray code of the level, counted from the lowest.
 */
std::vector<cfloat> qam_points(unsigned bits_per_cell);

/**
 * Max-log LLRs of equalised square QAM (2, 4, 6 or 8 bits), in closed form and so much faster
 * than a demapper. Takes a complex noise variance for each cell, and treats extreme values as a
 * demapper does. Writes `count` * `bits_per_cell` LLRs.
 */
void qam_llr(const cfloat* cells, const float* noise_var, size_t count, unsigned bits_per_cell,
             float* llr);

} // namespace gr::postofdm::kernel
