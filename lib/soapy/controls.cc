// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/controls.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>

namespace gr::postofdm::simulated {
namespace {

using kernel::require;
using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;

static_assert(outwards == SOAPY_SDR_TX && inwards == SOAPY_SDR_RX);

RangeList listed(const std::vector<interval>& intervals)
{
    RangeList ranges;
    for (const interval& each : intervals) {
        ranges.emplace_back(each.low, each.high);
    }
    return ranges;
}

double checked(const char* name, double value, const std::vector<interval>& allowed)
{
    const auto holds = [=](const interval& each) {
        return each.low <= value && value <= each.high;
    };
    require(std::any_of(allowed.begin(), allowed.end(), holds), name, value, "in the radio's list");
    return value;
}

} // namespace

controls::controls(const Kwargs& arguments)
    : d_settings(arguments), d_tunings{tuning(d_settings.radio, outwards),
                                       tuning(d_settings.radio, inwards)}
{
}

Kwargs controls::getChannelInfo(int direction, size_t /*channel*/) const
{
    const int64_t queue = d_settings.queue_samples(direction, d_tunings.at(direction).rate);
    return {{"realtime", d_settings.realtime ? "true" : "false"},
            {"buffer", std::to_string(d_settings.radio.buffer)},
            {"queue_samples", std::to_string(queue)}};
}

size_t controls::getNumChannels(int direction) const
{
    return path(direction).antennas.empty() ? 0 : 1;
}

bool controls::getFullDuplex(int /*direction*/, size_t /*channel*/) const
{
    return d_settings.radio.is_full_duplex;
}

bool controls::hasDCOffsetMode(int direction, size_t /*channel*/) const
{
    return direction == inwards && d_settings.radio.has_dc_removal;
}

controls::names controls::listAntennas(int direction, size_t /*channel*/) const
{
    return path(direction).antennas;
}

void controls::setAntenna(int direction, size_t /*channel*/, const std::string& name)
{
    const names& offered = path(direction).antennas;
    const auto found = std::find(offered.begin(), offered.end(), name);
    require(found != offered.end(), "antenna", name, "in the radio's list");
    d_tunings.at(direction).antenna = found - offered.begin();
}

std::string controls::getAntenna(int direction, size_t /*channel*/) const
{
    return path(direction).antennas.at(d_tunings.at(direction).antenna);
}

controls::names controls::listGains(int direction, size_t /*channel*/) const
{
    names found;
    for (const gain_stage& stage : path(direction).stages) {
        found.push_back(stage.name);
    }
    return found;
}

Range controls::getGainRange(int direction, size_t /*channel*/) const
{
    const interval range = d_tunings.at(direction).gain.overall_range();
    return {range.low, range.high};
}

Range controls::getGainRange(int direction, size_t /*channel*/, const std::string& name) const
{
    const gain_stage& stage = d_tunings.at(direction).gain.stage(name);
    return {stage.range.low, stage.range.high, stage.step};
}

void controls::setGain(int direction, size_t /*channel*/, double gain)
{
    d_tunings.at(direction).gain.set_overall(gain);
}

void controls::setGain(int direction, size_t /*channel*/, const std::string& name, double gain)
{
    d_tunings.at(direction).gain.set(name, gain);
}

double controls::getGain(int direction, size_t /*channel*/) const
{
    return d_tunings.at(direction).gain.overall();
}

double controls::getGain(int direction, size_t /*channel*/, const std::string& name) const
{
    return d_tunings.at(direction).gain.get(name);
}

bool controls::hasGainMode(int direction, size_t /*channel*/) const
{
    return direction == inwards && d_settings.radio.has_gain_control;
}

void controls::setGainMode(int direction, size_t channel, bool is_automatic)
{
    d_tunings.at(direction).gain.set_automatic(is_automatic && hasGainMode(direction, channel));
}

bool controls::getGainMode(int direction, size_t /*channel*/) const
{
    return d_tunings.at(direction).gain.is_automatic();
}

controls::names controls::listFrequencies(int /*direction*/, size_t /*channel*/) const
{
    return {"RF"};
}

RangeList controls::getFrequencyRange(int direction, size_t /*channel*/,
                                      const std::string& /*name*/) const
{
    return listed({path(direction).frequencies});
}

void controls::setFrequency(int direction, size_t /*channel*/, const std::string& /*name*/,
                            double frequency, const Kwargs& /*arguments*/)
{
    const interval range = path(direction).frequencies;
    d_tunings.at(direction).frequency =
        kernel::require_range("frequency", frequency, range.low, range.high);
}

double controls::getFrequency(int direction, size_t /*channel*/, const std::string& /*name*/) const
{
    return d_tunings.at(direction).frequency;
}

RangeList controls::getSampleRateRange(int /*direction*/, size_t /*channel*/) const
{
    return listed(d_settings.radio.rates);
}

void controls::setSampleRate(int direction, size_t /*channel*/, double rate)
{
    d_tunings.at(direction).rate = checked("rate", rate, d_settings.radio.rates);
}

double controls::getSampleRate(int direction, size_t /*channel*/) const
{
    return d_tunings.at(direction).rate;
}

RangeList controls::getBandwidthRange(int direction, size_t /*channel*/) const
{
    return listed(path(direction).filters);
}

void controls::setBandwidth(int direction, size_t /*channel*/, double bandwidth)
{
    // 0 leaves the choice to the driver.
    if (bandwidth != 0 && !path(direction).filters.empty()) {
        d_tunings.at(direction).bandwidth =
            checked("bandwidth", bandwidth, path(direction).filters);
    }
}

double controls::getBandwidth(int direction, size_t /*channel*/) const
{
    return d_tunings.at(direction).bandwidth;
}

} // namespace gr::postofdm::simulated
