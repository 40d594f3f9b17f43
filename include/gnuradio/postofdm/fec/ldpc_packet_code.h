// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/ldpc_decoder.h>
#include <gnuradio/postofdm/fec/soft_code.h>

#include <map>

namespace gr::postofdm::kernel {

/**
 * ATSC 3.0's LDPC code of 16200 bits for any number of data bits. They are shared evenly among the
 * fewest codewords, which are shortened and punctured alike. The fewer data bits a codeword has,
 * the lower its rate falls below the nominal one, to make up for the weaker code.
 * docs/burst-format.md defines it exactly.
 */
class ldpc_packet_code final : public soft_code
{
public:
    /// Must come before any use. `rate` is 2 to 13, in fifteenths. Allocates only for a new rate.
    void set_size(size_t data_bits, unsigned rate);
    void set_data_bits(size_t data_bits) override { set_size(data_bits, d_rate); }

    static size_t coded_bits(size_t data_bits, unsigned rate);

    size_t data_bits() const override { return d_data_bits; }
    size_t coded_bits() const override { return d_codewords * d_places.size(); }

    void encode(const uint8_t* data, uint8_t* coded) const override;
    /// Here `posterior` may be null.
    bool decode(const float* llr, float* posterior, uint8_t* data) override;
    void decode_data(const float* llr, uint8_t* data) override { decode(llr, nullptr, data); }

private:
    ldpc_decoder& decoder() { return d_decoders.at(d_rate); }
    const ldpc_code& code() const { return d_decoders.at(d_rate).code(); }

    std::map<unsigned, ldpc_decoder> d_decoders;
    unsigned d_rate = 0;
    size_t d_data_bits = 0;
    size_t d_codewords = 0;
    /// The data bits of each codeword. The last is filled up with zeros.
    size_t d_share = 0;
    /// Where a codeword's bits on the air are in the whole one: first the data, then the parity.
    std::vector<uint16_t> d_places;
    aligned_vector<float> d_llr;
};

} // namespace gr::postofdm::kernel
