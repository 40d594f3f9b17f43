// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/settings.h"

#include <SoapySDR/Device.hpp>

namespace gr::postofdm::simulated {

/// The half of the SoapySDR device that lists and sets its controls.
class controls : public SoapySDR::Device
{
public:
    using names = std::vector<std::string>;

    explicit controls(const SoapySDR::Kwargs& arguments);

    std::string getDriverKey() const override { return d_settings.radio.driver_key; }
    std::string getHardwareKey() const override { return "simulated radio"; }
    SoapySDR::Kwargs getChannelInfo(int direction, size_t channel) const override;
    size_t getNumChannels(int direction) const override;
    bool getFullDuplex(int direction, size_t channel) const override;
    bool hasDCOffsetMode(int direction, size_t channel) const override;

    names listAntennas(int direction, size_t channel) const override;
    void setAntenna(int direction, size_t channel, const std::string& name) override;
    std::string getAntenna(int direction, size_t channel) const override;

    names listGains(int direction, size_t channel) const override;
    SoapySDR::Range getGainRange(int direction, size_t channel) const override;
    SoapySDR::Range getGainRange(int direction, size_t channel,
                                 const std::string& name) const override;
    void setGain(int direction, size_t channel, double gain) override;
    void setGain(int direction, size_t channel, const std::string& name, double gain) override;
    double getGain(int direction, size_t channel) const override;
    double getGain(int direction, size_t channel, const std::string& name) const override;
    bool hasGainMode(int direction, size_t channel) const override;
    void setGainMode(int direction, size_t channel, bool is_automatic) override;
    bool getGainMode(int direction, size_t channel) const override;

    // SoapySDR derives the overall frequency from its named parts.
    using Device::getFrequency;
    using Device::getFrequencyRange;
    using Device::setFrequency;
    names listFrequencies(int direction, size_t channel) const override;
    SoapySDR::RangeList getFrequencyRange(int direction, size_t channel,
                                          const std::string& name) const override;
    void setFrequency(int direction, size_t channel, const std::string& name, double frequency,
                      const SoapySDR::Kwargs& arguments) override;
    double getFrequency(int direction, size_t channel, const std::string& name) const override;

    SoapySDR::RangeList getSampleRateRange(int direction, size_t channel) const override;
    void setSampleRate(int direction, size_t channel, double rate) override;
    double getSampleRate(int direction, size_t channel) const override;

    SoapySDR::RangeList getBandwidthRange(int direction, size_t channel) const override;
    void setBandwidth(int direction, size_t channel, double bandwidth) override;
    double getBandwidth(int direction, size_t channel) const override;

protected:
    const settings d_settings;
    std::array<tuning, 2> d_tunings;

private:
    const signal_path& path(int direction) const { return d_settings.radio.paths.at(direction); }
};

} // namespace gr::postofdm::simulated
