// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/block_code.h>
#include <gnuradio/postofdm/fec/viterbi_decoder.h>

#include <optional>

namespace gr::postofdm::kernel {

/// The K=7 code with its Viterbi decoder. Allocates only for a length that is the longest so far.
class convolutional_block_code final : public block_code
{
public:
    convolutional_block_code(code_rate rate, size_t data_bits);

    size_t data_bits() const override { return d_data_bits; }
    size_t coded_bits() const override { return convolutional_coded_bits(d_data_bits, d_rate); }
    void set_data_bits(size_t bits) override;
    size_t coded_bits_per_step() const override { return d_rate == code_rate::one_half ? 2 : 0; }

    void encode(const uint8_t* data, uint8_t* coded) const override;
    void decode_data(const float* llr, uint8_t* data) override;

private:
    code_rate d_rate;
    size_t d_data_bits = 0;
    mutable std::vector<uint8_t> d_packed;
    std::optional<viterbi_decoder> d_decoder;
    size_t d_decoder_bits = 0;
};

} // namespace gr::postofdm::kernel
