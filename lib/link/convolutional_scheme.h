// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/convolutional_bicm.h>
#include <gnuradio/postofdm/link/binary_scheme.h>

namespace gr::postofdm::kernel {

/**
 * The K=7 code. With Gray QAM it has a faster chain of its own, and under an iterative_waveform it
 * gives way to that waveform's recursive code, in as many cells.
 */
class convolutional_scheme final : public binary_scheme
{
public:
    explicit convolutional_scheme(code_rate rate);

    void encode(const frame_format& format, const uint8_t* frame, cfloat* cells) override;
    void decode(const frame_format& format, const cfloat* cells, const float* variances,
                uint8_t* frame, const frame_check& is_right) override;
    const char* why_refused(payload_mode mode, bool is_iterative_waveform) const override;

private:
    std::shared_ptr<soft_code> new_loop_code(const turbo_settings& turbo) const override;
    /// Null unless the frame takes that chain.
    convolutional_bicm* fast_chain(const frame_format& format);

    code_rate d_rate;
    std::optional<convolutional_bicm> d_fast_chain;
};

} // namespace gr::postofdm::kernel
