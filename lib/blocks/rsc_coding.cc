// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/rsc_decoder.h>
#include <gnuradio/postofdm/rsc_encoder.h>

#include "blocks/whole_frame_block.h"

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/fec/rsc_code.h>

namespace gr::postofdm {
namespace {

class rsc_encoder_impl final : public whole_frame_block<rsc_encoder, uint8_t, uint8_t>
{
public:
    explicit rsc_encoder_impl(kernel::rsc_code code)
        : whole_frame_block("rsc_encoder", code.data_bits(), code.coded_bits()),
          d_code(std::move(code))
    {
    }

private:
    void convert(const uint8_t* bits, uint8_t* coded) override { d_code.encode(bits, coded); }

    kernel::rsc_code d_code;
};

class rsc_decoder_impl final : public whole_frame_block<rsc_decoder, float, float>
{
public:
    rsc_decoder_impl(kernel::rsc_code code, const std::string& output)
        : whole_frame_block("rsc_decoder", code.coded_bits(),
                            output == "data" ? code.data_bits() : code.coded_bits()),
          d_code(std::move(code)), d_is_extrinsic(output == "extrinsic"),
          d_posterior(output == "data" ? d_code.coded_bits() : 0), d_bits(d_code.data_bits())
    {
    }

private:
    void convert(const float* llr, float* out) override
    {
        if (d_posterior.empty()) {
            d_code.decode(llr, out, d_bits.data());
            if (d_is_extrinsic) {
                d_code.make_extrinsic(llr, out);
            }
            return;
        }
        d_code.decode(llr, d_posterior.data(), d_bits.data());
        for (size_t step = 0; step < d_bits.size(); ++step) {
            out[step] = d_posterior[step * d_code.trellis().outputs()];
        }
    }

    kernel::rsc_code d_code;
    bool d_is_extrinsic;
    std::vector<float> d_posterior;
    std::vector<uint8_t> d_bits;
};

} // namespace

rsc_encoder::sptr rsc_encoder::make(size_t data_bits, const std::string& generators)
{
    return gnuradio::make_block_sptr<rsc_encoder_impl>(
        kernel::rsc_code(kernel::rsc_trellis(generators), data_bits, true));
}

rsc_decoder::sptr rsc_decoder::make(size_t data_bits, const std::string& generators,
                                    const std::string& method, const std::string& output)
{
    kernel::require(output == "data" || output == "posterior" || output == "extrinsic", "output",
                    "'" + output + "'", "'data', 'posterior' or 'extrinsic'");
    return gnuradio::make_block_sptr<rsc_decoder_impl>(
        kernel::rsc_code(kernel::rsc_trellis(generators), data_bits, kernel::is_log_map(method)),
        output);
}

} // namespace gr::postofdm
