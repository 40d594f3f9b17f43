// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/convolutional_block_code.h>

#include <algorithm>

namespace gr::postofdm::kernel {

convolutional_block_code::convolutional_block_code(code_rate rate, size_t data_bits) : d_rate(rate)
{
    set_data_bits(data_bits);
}

void convolutional_block_code::set_data_bits(size_t bits)
{
    d_data_bits = require_range("data_bits", bits, 1, viterbi_decoder::longest);
    d_packed.resize(divide_up(bits, 8));
}

void convolutional_block_code::encode(const uint8_t* data, uint8_t* coded) const
{
    std::fill(d_packed.begin(), d_packed.end(), 0);
    for (size_t bit = 0; bit < d_data_bits; ++bit) {
        d_packed[bit / 8] |= (data[bit] & 1) << (7 - bit % 8);
    }
    convolutional_encode(d_packed.data(), d_data_bits, d_rate, coded);
}

void convolutional_block_code::decode_data(const float* llr, uint8_t* data)
{
    if (d_data_bits > d_decoder_bits) {
        d_decoder.emplace(d_data_bits);
        d_decoder_bits = d_data_bits;
    }
    d_decoder->decode(llr, d_data_bits, d_rate, d_packed.data());
    for (size_t bit = 0; bit < d_data_bits; ++bit) {
        data[bit] = (d_packed[bit / 8] >> (7 - bit % 8)) & 1;
    }
}

} // namespace gr::postofdm::kernel
