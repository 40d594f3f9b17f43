// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/soft_code.h>

#include <string_view>

namespace gr::postofdm::kernel {

/// True for "log-map", and false for "max-log".
bool is_log_map(std::string_view method);

/// The shift register of a recursive systematic convolutional code.
class rsc_trellis
{
public:
    static constexpr unsigned largest_memory = 8;
    static constexpr unsigned most_outputs = 4;

    /**
     * From generators in octal, such as "1,5/7" or "1,15/13,17/13": the systematic output, then one
     * to three parity outputs with the same feedback. The highest bit taps the newest value.
     */
    explicit rsc_trellis(std::string_view generators);

    unsigned memory() const { return d_memory; }
    size_t states() const { return size_t{1} << d_memory; }
    /// The coded bits of one step.
    unsigned outputs() const { return d_outputs; }

    /**
     * A branch is the register's content, with the newest value in its highest bit. It leads from
     * the state `branch % states()` to `branch / 2`. Bit j of its label is output j.
     */
    unsigned label(size_t branch) const { return d_labels[branch]; }

private:
    unsigned d_memory = 0;
    unsigned d_outputs;
    std::vector<uint8_t> d_labels;
};

/**
 * A recursive systematic code, ended in state 0 by memory() more steps, with its BCJR decoder. The
 * codeword holds the outputs step by step, the systematic one first.
 *
 * The decoder runs 16 stretches of the trellis side by side, each from 32 memory() steps before to
 * as many after it. Blocks up to that length are decoded exactly. LLRs count as at most largest_llr
 * in magnitude, and NaN as 0.
 */
class rsc_code final : public soft_code
{
public:
    static constexpr size_t longest = 1 << 24;
    static constexpr float largest_llr = 1e6;

    /// `exact` chooses log-MAP, and otherwise max-log-MAP.
    rsc_code(rsc_trellis trellis, size_t data_bits, bool exact);

    /// Allocates only for a length that is the longest so far.
    void set_data_bits(size_t data_bits) override;

    const rsc_trellis& trellis() const { return d_trellis; }
    size_t steps() const { return d_data_bits + d_trellis.memory(); }
    size_t data_bits() const override { return d_data_bits; }
    size_t coded_bits() const override { return steps() * d_trellis.outputs(); }
    size_t coded_bits_per_step() const override { return d_trellis.outputs(); }

    void encode(const uint8_t* data, uint8_t* coded) const override;
    bool decode(const float* llr, float* posterior, uint8_t* data) override;
    /// Takes from each a-posteriori LLR what decode() made of the bit's own LLR.
    void make_extrinsic(const float* llr, float* posterior) const;

private:
    rsc_trellis d_trellis;
    size_t d_data_bits = 0;
    bool d_exact;
    aligned_vector<float> d_scratch;
};

} // namespace gr::postofdm::kernel
