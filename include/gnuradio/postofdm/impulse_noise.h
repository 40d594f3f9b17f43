// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Adds `length` samples of Gaussian noise of `power` at a random place in every `interval`
/// samples.
class impulse_noise : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<impulse_noise>;
    static sptr make(double power, size_t length, size_t interval, uint64_t seed = 0);

    virtual void set_power(double power) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
