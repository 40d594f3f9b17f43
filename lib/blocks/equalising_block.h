// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/buffer_size.h"
#include "blocks/channel_input.h"

#include <gnuradio/postofdm/waveform_receiver.h>

namespace gr::postofdm {

/// The setters and the port by which a receiver block is told the channel.
class equalising_block : public with_large_buffers<waveform_receiver>
{
public:
    size_t response_size() const override { return d_channel.size(); }
    void set_response(const std::vector<gr_complex>& response) override
    {
        d_channel.set(response, std::nullopt);
    }
    void set_noise_var(float noise_var) override { d_channel.set(std::nullopt, noise_var); }

protected:
    explicit equalising_block(size_t response_size) : d_channel(response_size)
    {
        message_port_register_in(d_channel_key);
        set_msg_handler(d_channel_key,
                        [this](const pmt::pmt_t& message) { take_estimate(message); });
    }

    /// Takes the estimate that a tag holds, if it is one.
    void take_tag(const tag_t& tag)
    {
        if (pmt::eq(tag.key, d_channel_key)) {
            take_estimate(tag.value);
        }
    }

    channel_input d_channel;

private:
    void take_estimate(const pmt::pmt_t& estimate)
    {
        try {
            d_channel.set(estimate);
        } catch (const std::exception& error) {
            d_logger->warn("ignoring a channel estimate: {}", error.what());
        }
    }

    const pmt::pmt_t d_channel_key = pmt::mp("channel");
};

} // namespace gr::postofdm
