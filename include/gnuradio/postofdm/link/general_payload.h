// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/turbo_bicm.h>
#include <gnuradio/postofdm/fec/ldpc_packet_code.h>
#include <gnuradio/postofdm/fec/scrambler.h>
#include <gnuradio/postofdm/fec/viterbi_decoder.h>
#include <gnuradio/postofdm/link/payload_mode.h>
#include <gnuradio/postofdm/mapping/demapper.h>
#include <gnuradio/postofdm/mapping/mapper.h>
#include <gnuradio/postofdm/mapping/soft_mapper.h>

namespace gr::postofdm::kernel {

/**
 * Frames of one length and mode to cells and back, for either code and any constellation: the
 * scrambler, the code, a pseudo-random interleaver and the mapper. Odd BPSK cells are multiplied
 * by i.
 */
class general_payload
{
public:
    general_payload(size_t bytes, payload_mode mode, const std::vector<cfloat>& points);

    static size_t coded_bits(size_t bytes, payload_mode mode);

    bool serves(size_t bytes, payload_mode mode) const
    {
        return bytes == d_bytes && mode == d_mode;
    }

    void encode(const uint8_t* bytes, cfloat* cells);
    void decode(const cfloat* cells, const float* variances, uint8_t* bytes);
    /// A turbo loop of at most `iterations`, for a mode with LDPC.
    void decode(soft_equaliser& equaliser, size_t iterations, uint8_t* bytes);

private:
    /// Demaps into d_coded_llr.
    void demap(const cfloat* cells, const float* variances, const float* priors);

    size_t d_bytes;
    payload_mode d_mode;
    size_t d_cells;
    scrambler d_scrambler;
    /// One of the two is there.
    std::optional<ldpc_packet_code> d_ldpc;
    std::optional<viterbi_decoder> d_viterbi;
    mapper d_mapper;
    soft_mapper d_soft_mapper;
    demapper d_demapper;
    /// For each label bit, its coded bit.
    std::vector<uint32_t> d_sources;
    /// For each cell of BPSK, 1 or i; otherwise empty.
    std::vector<cfloat> d_turns;

    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_packed;
    std::vector<uint8_t> d_coded;
    std::vector<uint8_t> d_label_bits;
    aligned_vector<float> d_coded_llr;
    aligned_vector<float> d_label_llr;

    // Empty until a turbo loop runs.
    aligned_vector<float> d_posterior;
    aligned_vector<float> d_priors;
    aligned_vector<cfloat> d_means;
    aligned_vector<cfloat> d_estimates;
    aligned_vector<cfloat> d_errors;
    aligned_vector<float> d_variances;
    aligned_vector<float> d_spreads;
};

} // namespace gr::postofdm::kernel
