// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/convolutional_code.h>
#include <gnuradio/postofdm/fec/scrambler.h>
#include <gnuradio/postofdm/fec/viterbi_decoder.h>

#include <array>

namespace gr::postofdm::kernel {

/**
 * Bytes to QAM cells and back: the K=7 code, puncturing, zeros to fill the last cell, the zigzag
 * interleaver, the scrambler and Gray mapping. Odd BPSK cells are multiplied by i, so that both
 * rails carry the same power.
 *
 * One object serves every mode and every length from 1 to `max_bytes`, and allocates only when it
 * is made. `bits_per_cell` is 1, 2, 4, 6 or 8.
 */
class convolutional_bicm
{
public:
    /// The limit on `max_bytes`.
    static constexpr size_t longest = 1 << 20;

    explicit convolutional_bicm(size_t max_bytes);

    size_t max_bytes() const { return d_max_bytes; }

    /// The number of cells that carry `bytes` bytes.
    static size_t cells(size_t bytes, unsigned bits_per_cell, code_rate rate);

    /// Encodes `count` bytes into cells() cells of unit mean power.
    void encode(const uint8_t* bytes, size_t count, unsigned bits_per_cell, code_rate rate,
                cfloat* cells);

    /**
     * Decodes `count` bytes from equalised, unbiased cells and the complex noise variance of each.
     * A cell that is not finite, or whose variance is infinite, negative or NaN, is an erasure.
     */
    void decode(const cfloat* cells, const float* noise_var, size_t count, unsigned bits_per_cell,
                code_rate rate, uint8_t* bytes);

private:
    struct modulation {
        std::vector<cfloat> points;
        /// The scrambler's sequence, cut into labels.
        std::vector<uint8_t> scrambling;
    };

    size_t d_max_bytes;
    scrambler d_scrambler;
    viterbi_decoder d_decoder;
    /// Indexed by bits_per_cell / 2.
    std::array<modulation, 5> d_modulations;
    aligned_vector<uint8_t> d_coded_bits;
    aligned_vector<uint8_t> d_labels;
    aligned_vector<float> d_cell_llr;
    aligned_vector<float> d_coded_llr;
};

} // namespace gr::postofdm::kernel
