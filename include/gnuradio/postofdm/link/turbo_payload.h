// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/iterative_waveform.h>
#include <gnuradio/postofdm/fec/scrambler.h>

#include <optional>

namespace gr::postofdm::kernel {

/**
 * Bytes to cells and back under an iterative_waveform: the scrambler, the waveform's recursive code
 * punctured or repeated to fill the cells, and Gray QAM. BPSK's cells are filled as QPSK.
 *
 * It keeps the loop for the last size of frame, and allocates when that changes.
 */
class turbo_payload
{
public:
    struct frame_size {
        size_t bytes;
        size_t cells;
        unsigned bits_per_cell;
        /// Unless 0, the rate in fifteenths of an LDPC code to take the recursive one's place.
        unsigned ldpc_rate;
    };

    turbo_payload(turbo_settings settings, size_t max_bytes);

    size_t iterations() const { return d_settings.iterations; }

    void encode(const uint8_t* bytes, frame_size size, cfloat* cells);
    /// Iterates until is_right() holds for `bytes`, or they stop changing. Returns its last answer.
    bool decode(soft_equaliser& equaliser, frame_size size, uint8_t* bytes,
                const std::function<bool()>& is_right);

private:
    turbo_bicm& loop_for(frame_size size);

    turbo_settings d_settings;
    scrambler d_scrambler;
    std::vector<uint8_t> d_bits;
    frame_size d_size{};
    std::optional<turbo_bicm> d_loop;
};

} // namespace gr::postofdm::kernel
