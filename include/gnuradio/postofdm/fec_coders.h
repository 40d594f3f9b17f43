// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/postofdm/fec/block_code.h>

#include <algorithm>
#include <numeric>
#include <type_traits>

namespace gr::postofdm {

/// GNU Radio made this pointer const between 3.10.5 and 3.10.12.
using coder_input =
    std::conditional_t<std::is_invocable_v<decltype(&fec::generic_encoder::generic_work),
                                           fec::generic_encoder&, const void*, void*>,
                       const void*, void*>;

/// What a gr-fec encoder and decoder of any block_code share. Programs link gnuradio-fec for them.
template <typename Generic>
class fec_coder : public Generic
{
public:
    /**
     * gr-fec's packet decoders work a frame's length out of the rate. That is only sound for a
     * code that grows in equal steps, so any other keeps the length that it was made with.
     */
    bool set_frame_size(unsigned int frame_size) override
    {
        if (d_code->coded_bits_per_step() > 0 && frame_size > 0 && frame_size <= d_most_bits) {
            d_code->set_data_bits(frame_size);
        }
        return frame_size == d_code->data_bits();
    }

protected:
    fec_coder(const std::string& name, std::shared_ptr<kernel::block_code> code)
        : Generic(name), d_code(std::move(code)), d_most_bits(d_code->data_bits())
    {
    }

    /// Coded bits for each data bit.
    double expansion() const
    {
        const size_t step = d_code->coded_bits_per_step();
        return step > 0 ? 1.0 * step : 1.0 * d_code->coded_bits() / d_code->data_bits();
    }

    std::shared_ptr<kernel::block_code> d_code;

private:
    size_t d_most_bits;
};

/// Bits in and out, one in each byte.
class fec_encoder : public fec_coder<fec::generic_encoder>
{
public:
    explicit fec_encoder(std::shared_ptr<kernel::block_code> code)
        : fec_coder("postofdm_encoder", std::move(code)), d_bits(d_code->data_bits())
    {
    }

    double rate() override { return expansion(); }
    int get_input_size() override { return static_cast<int>(d_code->data_bits()); }
    int get_output_size() override { return static_cast<int>(d_code->coded_bits()); }

    void generic_work(coder_input in, void* out) override
    {
        const auto* const bits = static_cast<const uint8_t*>(in);
        std::transform(bits, bits + d_code->data_bits(), d_bits.begin(),
                       [](uint8_t bit) { return bit & 1; });
        d_code->encode(d_bits.data(), static_cast<uint8_t*>(out));
    }

private:
    std::vector<uint8_t> d_bits;
};

/// Floats in, positive for a 1; bits out, one in each byte.
class fec_decoder : public fec_coder<fec::generic_decoder>
{
public:
    /// Unless the input `is_llr`, it may have any scale, as gr-fec's noisy +-1 has.
    fec_decoder(std::shared_ptr<kernel::block_code> code, bool is_llr)
        : fec_coder("postofdm_decoder", std::move(code)), d_llr(is_llr ? 0 : d_code->coded_bits())
    {
    }

    /// A little high, as gr-fec multiplies lengths by it and rounds down.
    double rate() override { return (1 + 1e-12) / expansion(); }
    int get_input_size() override { return static_cast<int>(d_code->coded_bits()); }
    int get_output_size() override { return static_cast<int>(d_code->data_bits()); }

    void generic_work(coder_input in, void* out) override
    {
        const auto* const values = static_cast<const float*>(in);
        d_code->decode_data(d_llr.empty() ? values : scaled(values), static_cast<uint8_t*>(out));
    }

private:
    /// LLRs for the SNR at which a good code of this rate starts to work. Above it, any scale does.
    const float* scaled(const float* values)
    {
        constexpr double gap_to_capacity = 1.4;
        const size_t count = d_code->coded_bits();
        const double energy =
            std::accumulate(values, values + count, 1e-30, [](double sum, double x) {
                return std::isfinite(x) ? sum + x * x : sum;
            });
        const double snr = gap_to_capacity * (std::exp2(2.0 * d_code->data_bits() / count) - 1);
        const auto scale = static_cast<float>(2 * std::sqrt(snr * (1 + snr) * count / energy));
        std::transform(values, values + count, d_llr.begin(), [=](float x) { return scale * x; });
        return d_llr.data();
    }

    std::vector<float> d_llr;
};

} // namespace gr::postofdm
