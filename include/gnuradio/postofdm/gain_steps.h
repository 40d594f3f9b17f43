// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Steps the gain up and down by turns, at a random place in every `interval` samples.
class gain_steps : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<gain_steps>;
    static sptr make(double step_db, size_t interval, uint64_t seed = 0);

    virtual void set_step_db(double step_db) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
