// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_decimator.h>

#include <memory>
#include <vector>

namespace gr::postofdm {

/**
 * LLRs ln(P1/P0) in, most significant bit first; each cell's mean out, and on an optional second
 * output its variance. See kernel::soft_mapper. A tag moves to the nearest cell.
 */
class soft_mapper : public gr::sync_decimator
{
public:
    using sptr = std::shared_ptr<soft_mapper>;

    static sptr make(const std::vector<gr_complex>& points);

protected:
    using gr::sync_decimator::sync_decimator;
};

} // namespace gr::postofdm
