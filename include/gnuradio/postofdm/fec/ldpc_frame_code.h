// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/block_code.h>
#include <gnuradio/postofdm/fec/ldpc_decoder.h>

namespace gr::postofdm::kernel {

/// One whole codeword of a standard's LDPC code, as a block_code.
class ldpc_frame_code final : public block_code
{
public:
    explicit ldpc_frame_code(ldpc_code code) : d_decoder(std::move(code)) {}

    size_t data_bits() const override { return d_decoder.code().data_bits(); }
    size_t coded_bits() const override { return d_decoder.code().length(); }

    void encode(const uint8_t* data, uint8_t* coded) const override
    {
        d_decoder.code().encode(data, coded);
    }
    void decode_data(const float* llr, uint8_t* data) override
    {
        d_decoder.start(llr);
        d_decoder.run(ldpc_decoder::default_iterations);
        d_decoder.data(data);
    }

private:
    ldpc_decoder d_decoder;
};

} // namespace gr::postofdm::kernel
