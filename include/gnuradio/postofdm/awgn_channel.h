// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Adds white Gaussian noise of `noise_var` per complex sample.
class awgn_channel : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_channel>;
    static sptr make(double noise_var, uint64_t seed = 0);

    virtual void set_noise_var(double noise_var) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
