// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/gains.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::postofdm::simulated {
namespace {

constexpr double rounding_error = 1e-6;

double in_hardware(const gain_stage& stage, double gain)
{
    if (!stage.levels.empty()) {
        return *std::lower_bound(stage.levels.begin(), stage.levels.end(), gain - rounding_error);
    }
    return stage.step > 0 ? stage.step * std::floor(gain / stage.step + rounding_error) : gain;
}

} // namespace

gains::gains(const signal_path& path, bool echoes_requests)
    : d_path(path), d_echoes_requests(echoes_requests), d_reported(path.stages.size()),
      d_applied(path.stages.size())
{
    set_overall(path.unity_gain);
}

size_t gains::index(const std::string& name) const
{
    const auto found = std::find_if(d_path.stages.begin(), d_path.stages.end(),
                                    [&](const gain_stage& each) { return each.name == name; });
    kernel::require(found != d_path.stages.end(), "the gain's name", name, "one that is listed");
    return found - d_path.stages.begin();
}

interval gains::overall_range() const
{
    interval sum{d_path.gain_offset, d_path.gain_offset};
    for (const gain_stage& each : d_path.stages) {
        sum = {sum.low + each.range.low, sum.high + each.range.high};
    }
    return sum;
}

void gains::request(size_t stage, double gain)
{
    const gain_stage& limits = d_path.stages[stage];
    // The hardware ignores what it cannot take, and the driver only logs that.
    if (gain <= limits.range.high) {
        d_applied[stage] = in_hardware(limits, gain);
    }
    d_reported[stage] = d_echoes_requests ? gain : d_applied[stage];
}

void gains::set(const std::string& name, double gain)
{
    const interval range = stage(name).range;
    const std::scoped_lock lock(d_mutex);
    request(index(name), kernel::require_range("gain", gain, range.low, range.high));
}

void gains::set_overall(double gain)
{
    const interval range = overall_range();
    double rest = kernel::require_range("gain", gain, range.low, range.high) - range.low;
    std::vector<double> parts;
    for (const gain_stage& each : d_path.stages) {
        parts.push_back(std::min(each.range.low + rest, each.range.high));
        rest -= parts.back() - each.range.low;
    }
    if (d_path.split_gain != nullptr) {
        parts = d_path.split_gain(gain);
    }
    const std::scoped_lock lock(d_mutex);
    for (size_t stage = 0; stage < parts.size(); ++stage) {
        request(stage, parts[stage]);
    }
}

void gains::set_automatic(bool is_on)
{
    const std::scoped_lock lock(d_mutex);
    d_is_automatic = is_on;
}

double gains::get(const std::string& name) const
{
    const std::scoped_lock lock(d_mutex);
    return d_reported[index(name)];
}

double gains::overall() const
{
    const std::scoped_lock lock(d_mutex);
    return std::accumulate(d_reported.begin(), d_reported.end(), d_path.gain_offset);
}

bool gains::is_automatic() const
{
    const std::scoped_lock lock(d_mutex);
    return d_is_automatic;
}

float gains::amplitude() const
{
    const std::scoped_lock lock(d_mutex);
    const double gain = std::accumulate(d_applied.begin(), d_applied.end(), d_path.gain_offset);
    return d_is_automatic ? 1 : static_cast<float>(std::pow(10, (gain - d_path.unity_gain) / 20));
}

} // namespace gr::postofdm::simulated
