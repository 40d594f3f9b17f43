// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/ldpc_code.h>

#include <memory>

namespace gr::postofdm::kernel {

struct ldpc_outcome {
    /// Whether the decoded data bits satisfy all checks of the accumulated layers.
    bool success = false;
    size_t iterations = 0;
};

struct ldpc_graph;

/**
 * Layered sum-product decoding of one codeword at a time, in 16-bit arithmetic.
 *
 * LLRs are ln(P1/P0) in the codeword's order, and must have their true scale. NaN counts as 0, and
 * none as more than 15. Further layers take part in decoding, but not in the test for success:
 * their parity bits stay uncertain long after the data are not.
 */
class ldpc_decoder
{
public:
    static constexpr size_t default_iterations = 50;
    static constexpr size_t most_iterations = 10000;

    explicit ldpc_decoder(ldpc_code code);
    ldpc_decoder(ldpc_decoder&& other) noexcept;
    ldpc_decoder& operator=(ldpc_decoder&& other) noexcept;
    ~ldpc_decoder();

    const ldpc_code& code() const { return d_code; }

    /// Begins a codeword.
    void start(const float* llr);
    /// Replaces the LLRs of the codeword in hand, and keeps what the checks have found.
    void revise(const float* llr);
    /// Iterates until success, but at most `iterations` times.
    ldpc_outcome run(size_t iterations);

    /// Writes the data bits, one per item.
    void data(uint8_t* bits) const;
    /// Writes, for the whole codeword, what the checks add to each LLR.
    void extrinsic(float* llr) const;
    /// Writes the LLRs of the whole codeword, from the channel and the checks together.
    void posterior(float* llr) const;

private:
    void write_beliefs(bool without_channel, float* llr) const;

    ldpc_code d_code;
    std::unique_ptr<ldpc_graph> d_graph;
    /// The quantised LLRs, group by group.
    aligned_vector<int16_t> d_channel;
};

} // namespace gr::postofdm::kernel
