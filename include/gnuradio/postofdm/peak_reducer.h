// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Runs kernel::peak_reducer along a stream. The mean power is that of the samples nearby, without
 * pauses. A burst tagged "burst_len" is reduced apart from the next, and leaves as soon as it is
 * in.
 */
class peak_reducer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<peak_reducer>;

    static sptr make(double max_papr_db, size_t fft_size, const std::vector<int>& carriers = {});

    virtual void set_max_papr_db(double max_papr_db) = 0;
};

} // namespace gr::postofdm
