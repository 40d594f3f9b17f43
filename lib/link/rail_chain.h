// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/scrambler.h>
#include <gnuradio/postofdm/link/payload_scheme.h>

namespace gr::postofdm::kernel {

/**
 * A binary_scheme's chain for Gray QAM under an iterative_waveform, whose turbo loop takes the I
 * and Q rails apart. The codeword is punctured or repeated to fill the cells, BPSK's as QPSK.
 */
class rail_chain
{
public:
    rail_chain(std::shared_ptr<soft_code> code, const turbo_settings& settings);

    /// Must come before any use.
    void set_frame(const frame_format& format);

    void encode(const uint8_t* bytes, cfloat* cells);
    /// Iterates until is_right() holds for `bytes`, or they stop changing.
    void decode(soft_equaliser& equaliser, uint8_t* bytes, const frame_check& is_right);

private:
    const bit_placement& placement(size_t symbols, unsigned bits_per_symbol);

    std::shared_ptr<soft_code> d_code;
    size_t d_iterations;
    scrambler d_scrambler;
    std::vector<uint8_t> d_bits;
    /// For 1, 2, ... bits on a rail.
    std::vector<soft_pam> d_pams;
    placement_rules d_rules{};
    bit_placer d_placer;
    size_t d_bytes = 0;
    unsigned d_bits_per_cell = 0;
    turbo_bicm d_loop;
};

} // namespace gr::postofdm::kernel
