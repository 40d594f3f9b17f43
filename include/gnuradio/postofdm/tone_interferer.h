// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/channel/interference.h>
#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Adds tones or narrow bands of noise, as kernel::tone_interferer does.
class tone_interferer : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<tone_interferer>;
    static sptr make(const std::vector<double>& frequencies, const std::vector<double>& powers,
                     uint64_t seed = 0, const kernel::tone_options& options = {});

    virtual void set_frequencies(const std::vector<double>& frequencies) = 0;
    virtual void set_powers(const std::vector<double>& powers) = 0;
    virtual void set_bandwidth(double bandwidth) = 0;
    virtual void set_drift(double drift) = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::postofdm
