// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/**
 * An endless sequence of independent, circular complex Gaussian values of unit variance.
 *
 * Value n depends on the seed, the stream and n alone, so any part can be had at once and there is
 * no state to warm up. It is the Box-Muller transform of the counter-based generator
 * Threefry-2x32-20 (Salmon, Moraes, Dror and Shaw, 2011). The tails reach 7.5 standard deviations.
 */
class gaussian_source
{
public:
    /// Sequences that differ in seed or stream are independent, even for neighbouring numbers.
    explicit gaussian_source(uint64_t seed, uint64_t stream = 0);

    /// Writes values `first` to `first + count - 1`.
    void generate(uint64_t first, size_t count, cfloat* out) const;

private:
    uint64_t d_key;
};

} // namespace gr::postofdm::kernel
