// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/block_code.h>
#include <gnuradio/postofdm/fec/turbo_layout.h>

#include <array>
#include <memory>

namespace gr::postofdm::kernel {

class turbo_constituent;

struct turbo_decoding {
    /// Each runs both constituent decoders.
    size_t iterations = 8;
    /// Log-MAP with a linear correction, or else max-log with its extrinsic LLRs times 0.75.
    bool is_log_map = false;
    /// Whether to end once an iteration has changed no bit, and left none in doubt.
    bool early_stop = true;
};

/// The encoder and the 16-bit iterative decoder of a turbo_layout.
class turbo_code : public block_code
{
public:
    static constexpr size_t most_iterations = 1000;

    explicit turbo_code(turbo_layout layout);
    ~turbo_code() override;

    const turbo_layout& layout() const { return d_layout; }
    size_t data_bits() const override { return d_layout.data_bits(); }
    size_t coded_bits() const override { return d_layout.sent().size(); }
    void set_settings(const turbo_decoding& settings);

    void encode(const uint8_t* data, uint8_t* coded) const override;
    void decode_data(const float* llr, uint8_t* data) override;

    /// Adds each sent bit's LLR to its place among the layout's mother_bits(). NaN counts as 0.
    void combine(const float* llr, float* mother) const;
    void decode_mother(const float* mother, uint8_t* data);
    size_t iterations_run() const { return d_iterations_run; }

private:
    turbo_layout d_layout;
    turbo_decoding d_settings;
    std::array<std::unique_ptr<turbo_constituent>, 2> d_constituents;
    mutable std::vector<uint8_t> d_mother_bits;
    std::vector<float> d_mother_llr;
    std::vector<int16_t> d_counts;
    size_t d_iterations_run = 0;
};

} // namespace gr::postofdm::kernel
