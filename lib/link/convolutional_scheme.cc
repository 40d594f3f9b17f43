// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/convolutional_scheme.h"

#include <gnuradio/postofdm/fec/convolutional_block_code.h>

namespace gr::postofdm::kernel {

convolutional_scheme::convolutional_scheme(code_rate rate)
    : binary_scheme([rate](size_t bits) { return convolutional_coded_bits(bits, rate); },
                    [rate] { return std::make_shared<convolutional_block_code>(rate, 1); }),
      d_rate(rate)
{
}

void convolutional_scheme::encode(const frame_format& format, const uint8_t* frame, cfloat* cells)
{
    if (convolutional_bicm* const chain = fast_chain(format)) {
        chain->encode(frame, format.bytes, format.mode.bits_per_cell(), d_rate, cells);
    } else {
        binary_scheme::encode(format, frame, cells);
    }
}

void convolutional_scheme::decode(const frame_format& format, const cfloat* cells,
                                  const float* variances, uint8_t* frame,
                                  const frame_check& is_right)
{
    if (convolutional_bicm* const chain = fast_chain(format)) {
        chain->decode(cells, variances, format.bytes, format.mode.bits_per_cell(), d_rate, frame);
    } else {
        binary_scheme::decode(format, cells, variances, frame, is_right);
    }
}

const char* convolutional_scheme::why_refused(payload_mode mode, bool is_iterative_waveform) const
{
    return is_iterative_waveform && !mode.is_gray()
               ? "BPSK or QAM under this waveform, unless the code is LDPC"
               : nullptr;
}

std::shared_ptr<soft_code> convolutional_scheme::new_loop_code(const turbo_settings& turbo) const
{
    return std::make_shared<rsc_code>(turbo.trellis, 1, true);
}

convolutional_bicm* convolutional_scheme::fast_chain(const frame_format& format)
{
    if (format.turbo != nullptr || !format.mode.is_gray()) {
        return nullptr;
    }
    if (!d_fast_chain) {
        d_fast_chain.emplace(largest_frame_bytes);
    }
    return &*d_fast_chain;
}

} // namespace gr::postofdm::kernel
