// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/personality.h"

#include <mutex>

namespace gr::postofdm::simulated {

/// The gain stages of one direction, in dB. Any thread may turn them while samples flow.
class gains
{
public:
    /// Keeps a reference to `path`.
    gains(const signal_path& path, bool echoes_requests);

    /// Throws std::invalid_argument for an unknown name.
    const gain_stage& stage(const std::string& name) const { return d_path.stages[index(name)]; }
    interval overall_range() const;
    void set(const std::string& name, double gain);
    void set_overall(double gain);
    /// The radio's own control finds the gain that keeps the level.
    void set_automatic(bool is_on);

    /// As the driver reports them.
    double get(const std::string& name) const;
    double overall() const;
    bool is_automatic() const;

    /// The factor that the hardware applies.
    float amplitude() const;

private:
    size_t index(const std::string& name) const;
    void request(size_t stage, double gain);

    const signal_path& d_path;
    bool d_echoes_requests;
    mutable std::mutex d_mutex;
    std::vector<double> d_reported;
    std::vector<double> d_applied;
    bool d_is_automatic = false;
};

} // namespace gr::postofdm::simulated
