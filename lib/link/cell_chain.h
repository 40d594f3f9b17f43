// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/scrambler.h>
#include <gnuradio/postofdm/link/payload_scheme.h>
#include <gnuradio/postofdm/mapping/demapper.h>
#include <gnuradio/postofdm/mapping/mapper.h>
#include <gnuradio/postofdm/mapping/soft_mapper.h>

#include <map>

namespace gr::postofdm::kernel {

/// A binary_scheme's chain for any constellation. Odd BPSK cells are multiplied by i.
class cell_chain
{
public:
    explicit cell_chain(std::shared_ptr<block_code> code);
    cell_chain(const cell_chain&) = delete;
    cell_chain& operator=(const cell_chain&) = delete;

    /// Must come before any use. Allocates only for a new mode, or the longest frame so far.
    void set_frame(const frame_format& format);
    bool can_iterate() const { return d_soft_code != nullptr; }

    void encode(const uint8_t* bytes, cfloat* cells);
    void decode(const cfloat* cells, const float* variances, uint8_t* bytes);
    /// A turbo loop of at most `iterations`, if can_iterate().
    void decode(soft_equaliser& equaliser, size_t iterations, uint8_t* bytes);

private:
    struct mapping {
        explicit mapping(const std::vector<cfloat>& points)
            : hard(points), soft(points), log_map(points, "log-map")
        {
        }

        mapper hard;
        soft_mapper soft;
        demapper log_map;
    };

    /// Demaps into d_coded_llr.
    void demap(const cfloat* cells, const float* variances, const float* priors);

    std::shared_ptr<block_code> d_code;
    soft_code* d_soft_code;
    scrambler d_scrambler;
    /// By the id of each constellation met so far.
    std::map<uint8_t, mapping> d_mappings;
    bit_placer d_placer;

    size_t d_bytes = 0;
    uint8_t d_constellation = 0;
    size_t d_cells = 0;
    mapping* d_mapping = nullptr;
    /// For each label bit, its coded bit.
    const uint32_t* d_sources = nullptr;
    /// For each cell of BPSK, 1 or i; otherwise empty.
    std::vector<cfloat> d_rotations;

    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_coded;
    std::vector<uint8_t> d_label_bits;
    aligned_vector<float> d_variances;
    aligned_vector<float> d_coded_llr;
    aligned_vector<float> d_label_llr;

    // Empty until a turbo loop runs.
    aligned_vector<float> d_posterior;
    aligned_vector<float> d_priors;
    aligned_vector<cfloat> d_means;
    aligned_vector<cfloat> d_estimates;
    aligned_vector<cfloat> d_errors;
    aligned_vector<float> d_spreads;
};

} // namespace gr::postofdm::kernel
