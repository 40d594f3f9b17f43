// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/payload_scheme.h>

namespace gr::postofdm::kernel {

class cell_chain;
class rail_chain;

/**
 * Bit-interleaved coded modulation around any block_code: the scrambler, the code, a pseudo-random
 * interleaver and the mapper. With a soft_code, it iterates under an iterative_waveform.
 */
class binary_scheme : public payload_scheme
{
public:
    /// `coded_bits` tells the length that a code from `new_code` has for so many data bits.
    binary_scheme(std::function<size_t(size_t)> coded_bits,
                  std::function<std::shared_ptr<block_code>()> new_code);
    ~binary_scheme() override;

    size_t cells(size_t bytes, unsigned bits_per_cell) const override;
    void encode(const frame_format& format, const uint8_t* frame, cfloat* cells) override;
    void decode(const frame_format& format, const cfloat* cells, const float* variances,
                uint8_t* frame, const frame_check& is_right) override;
    void decode_iteratively(const frame_format& format, soft_equaliser& equaliser, uint8_t* frame,
                            const frame_check& is_right) override;
    std::vector<cfloat> cell_values(const frame_format& format) const override;
    std::shared_ptr<block_code> new_code() const override { return d_new_code(); }

protected:
    /// The code for Gray QAM under an iterative_waveform, or null if there can be no turbo loop.
    virtual std::shared_ptr<soft_code> new_loop_code(const turbo_settings& turbo) const;

private:
    cell_chain& by_cell(const frame_format& format);
    /// Null unless the frame takes that chain.
    rail_chain* by_rail(const frame_format& format);

    std::function<size_t(size_t)> d_coded_bits;
    std::function<std::shared_ptr<block_code>()> d_new_code;
    std::unique_ptr<cell_chain> d_by_cell;
    std::unique_ptr<rail_chain> d_by_rail;
    bool d_has_sought_loop_code = false;
};

} // namespace gr::postofdm::kernel
