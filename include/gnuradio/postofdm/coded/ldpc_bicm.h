// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/broadcast_interleavers.h>
#include <gnuradio/postofdm/fec/ldpc_decoder.h>
#include <gnuradio/postofdm/mapping/demapper.h>

namespace gr::postofdm::kernel {

/// What turns a frame of bits into cells.
struct bicm_scheme {
    /// `rate` is in fifteenths.
    static bicm_scheme atsc3(size_t length, size_t points, size_t rate);
    /// `rate` is the standard's name for it, such as "4/5". `rotated` includes the cyclic Q delay.
    static bicm_scheme dvbt2(size_t length, size_t points, const std::string& rate, bool rotated);

    /// Puts as many other points in the place of the standard's.
    void replace_points(std::vector<cfloat> others);

    ldpc_code code;
    bit_sources sources;
    std::vector<cfloat> points;
    bool q_delay;
    /// The rate in fifteenths for which the points were designed, if that is known.
    std::optional<unsigned> design_rate;
};

struct bicm_receiver {
    /// As for a demapper.
    std::string method = "log-map";
    /// The decoder's iterations, at most.
    size_t iterations = ldpc_decoder::default_iterations;
    /// The iterations after which the cells are demapped again, with priors (BICM-ID); 0 for never.
    size_t feedback = 0;
};

/// An LDPC code, a bit interleaver and a constellation: one frame of bits to cells, and back.
class ldpc_bicm
{
public:
    explicit ldpc_bicm(bicm_scheme scheme, const bicm_receiver& receiver = {});

    const bicm_scheme& scheme() const { return d_scheme; }
    size_t data_bits() const { return d_scheme.code.data_bits(); }
    size_t cells() const { return d_scheme.code.length() / d_demapper.bits_per_cell(); }

    /// Reads data_bits() items, of which it uses the lowest bits, and writes cells() cells.
    void encode(const uint8_t* bits, cfloat* cells);

    /// Reads cells() cells, which a demapper weighs, and writes data_bits() bits.
    ldpc_outcome decode(const cfloat* cells, per_cell<float> noise_var, per_cell<cfloat> gain,
                        uint8_t* bits);

    /// Writes the LLRs of the last codeword, from the channel and the code together.
    void posterior(float* llr) const;
    /// The distances that the demapper has computed since it was made.
    uint64_t distances() const { return d_demapper.distances(); }

private:
    bicm_scheme d_scheme;
    bicm_receiver d_receiver;
    demapper d_demapper;
    ldpc_decoder d_decoder;
    std::vector<uint8_t> d_codeword;
    aligned_vector<float> d_label_llr;
    aligned_vector<float> d_codeword_llr;
    aligned_vector<float> d_priors;
};

} // namespace gr::postofdm::kernel
