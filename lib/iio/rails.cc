// SPDX-License-Identifier: GPL-3.0-or-later
#include "iio/rails.h"

#include <gnuradio/io_signature.h>

#include <volk/volk.h>

namespace gr::postofdm {
namespace {

io_signature::sptr rail_ports()
{
    return io_signature::make(2, 2, sizeof(int16_t));
}

io_signature::sptr sample_port()
{
    return io_signature::make(1, 1, sizeof(gr_complex));
}

class rail_joiner : public sync_block
{
public:
    explicit rail_joiner(float full_scale)
        : sync_block("rails_to_samples", rail_ports(), sample_port()), d_scale(1 / full_scale)
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* real = static_cast<const int16_t*>(inputs[0]);
        const auto* imaginary = static_cast<const int16_t*>(inputs[1]);
        auto* out = static_cast<float*>(outputs[0]);
        const float scale = d_scale;
        for (ptrdiff_t k = 0; k < count; ++k) {
            out[2 * k] = scale * real[k];
            out[2 * k + 1] = scale * imaginary[k];
        }
        return count;
    }

private:
    float d_scale;
};

class rail_splitter : public sync_block
{
public:
    rail_splitter(float full_scale, std::shared_ptr<transmit_gain> gain)
        : sync_block("samples_to_rails", sample_port(), rail_ports()), d_full_scale(full_scale),
          d_gain(std::move(gain))
    {
    }

    bool start() override
    {
        d_is_muted = d_gain && !d_gain->set_running(true);
        if (d_is_muted) {
            d_logger->error("the board did not take its gain, so nothing is sent");
        }
        return true;
    }

    bool stop() override
    {
        if (d_gain && !d_gain->set_running(false)) {
            d_logger->error("the board could not be muted, and may still radiate");
        }
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        if (d_is_muted) {
            return WORK_DONE;
        }
        const auto taken = static_cast<unsigned>(std::min<size_t>(count, d_codes.size()));
        volk_32f_s32f_convert_16i(reinterpret_cast<int16_t*>(d_codes.data()),
                                  static_cast<const float*>(inputs[0]), d_full_scale, 2 * taken);
        volk_16ic_deinterleave_16i_x2(static_cast<int16_t*>(outputs[0]),
                                      static_cast<int16_t*>(outputs[1]), d_codes.data(), taken);
        return static_cast<int>(taken);
    }

private:
    float d_full_scale;
    std::shared_ptr<transmit_gain> d_gain;
    bool d_is_muted = false;
    std::vector<lv_16sc_t> d_codes = std::vector<lv_16sc_t>(32768);
};

} // namespace

block_sptr rails_to_samples(float full_scale)
{
    return gnuradio::make_block_sptr<rail_joiner>(full_scale);
}

block_sptr samples_to_rails(float full_scale, std::shared_ptr<transmit_gain> gain)
{
    return gnuradio::make_block_sptr<rail_splitter>(full_scale, std::move(gain));
}

} // namespace gr::postofdm
