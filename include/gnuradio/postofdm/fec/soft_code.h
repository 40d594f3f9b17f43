// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/fec/block_code.h>

namespace gr::postofdm::kernel {

/// A block code with a soft-in soft-out decoder: all that an iterative receiver needs of a code.
class soft_code : public block_code
{
public:
    /**
     * From an LLR ln(P1/P0) for each coded bit, gives each one's a-posteriori LLR and the most
     * likely data. The extrinsic LLRs are `posterior` less `llr`, neither of which may be null.
     * Returns true if the code has checks of its own and they hold, so that a receiver may stop
     * iterating.
     */
    virtual bool decode(const float* llr, float* posterior, uint8_t* data) = 0;

    void decode_data(const float* llr, uint8_t* data) override
    {
        grow(d_unused_posterior, coded_bits());
        decode(llr, d_unused_posterior.data(), data);
    }

private:
    aligned_vector<float> d_unused_posterior;
};

} // namespace gr::postofdm::kernel
