// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// A binary code: all that the link's binary_scheme and gr-fec's blocks need of one.
class block_code
{
public:
    virtual ~block_code() = default;

    virtual size_t data_bits() const = 0;
    virtual size_t coded_bits() const = 0;
    /// Throws for a length that the code does not have. By default it has only one.
    virtual void set_data_bits(size_t bits)
    {
        require(bits == data_bits(), "data_bits", bits, std::to_string(data_bits()));
    }
    /// The coded bits that each further data bit adds, or 0 if that varies.
    virtual size_t coded_bits_per_step() const { return 0; }

    /// Bits are one per item.
    virtual void encode(const uint8_t* data, uint8_t* coded) const = 0;
    /// The most likely data, from an LLR ln(P1/P0) for each coded bit.
    virtual void decode_data(const float* llr, uint8_t* data) = 0;
};

} // namespace gr::postofdm::kernel
