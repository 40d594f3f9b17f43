// SPDX-License-Identifier: GPL-3.0-or-later
// The simulated radio as SoapySDR sees it.
#include "soapy/receiver.h"
#include "soapy/transmitter.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.h>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <array>

namespace gr::postofdm::simulated {
namespace {

using kernel::require;
using kernel::require_range;
using names = std::vector<std::string>;
using SoapySDR::Kwargs;
using SoapySDR::RangeList;
using SoapySDR::Stream;

constexpr const char* driver_name = "postofdm_sim";
constexpr double lowest_frequency = 1e6;
constexpr double highest_frequency = 6e9;

class device : public SoapySDR::Device
{
public:
    explicit device(const Kwargs& arguments) : d_settings(arguments) {}

    std::string getDriverKey() const override { return driver_name; }
    std::string getHardwareKey() const override { return "simulated radio"; }
    Kwargs getChannelInfo(int direction, size_t /*channel*/) const override
    {
        const int64_t queue = d_settings.queue_samples(d_sides.at(direction).controls.rate);
        return {{"realtime", d_settings.realtime ? "true" : "false"},
                {"buffer", std::to_string(d_settings.buffer)},
                {"queue_samples", std::to_string(queue)}};
    }
    size_t getNumChannels(int /*direction*/) const override { return 1; }
    bool getFullDuplex(int /*direction*/, size_t /*channel*/) const override { return true; }

    names listAntennas(int direction, size_t channel) const override
    {
        return {getAntenna(direction, channel)};
    }
    std::string getAntenna(int direction, size_t /*channel*/) const override
    {
        return direction == SOAPY_SDR_TX ? "TX" : "RX";
    }
    /// There is no DC to remove, but GNU Radio's stock source block insists on asking for it.
    bool hasDCOffsetMode(int direction, size_t /*channel*/) const override
    {
        return direction == SOAPY_SDR_RX;
    }

    // SoapySDR derives the overall gain and frequency from these named parts.
    using Device::getFrequency;
    using Device::getFrequencyRange;
    using Device::getGain;
    using Device::getGainRange;
    using Device::setFrequency;
    using Device::setGain;

    names listGains(int /*direction*/, size_t /*channel*/) const override { return {"PGA"}; }
    SoapySDR::Range getGainRange(int /*direction*/, size_t /*channel*/,
                                 const std::string& /*name*/) const override
    {
        return {0, highest_gain};
    }
    void setGain(int direction, size_t /*channel*/, const std::string& /*name*/,
                 double gain) override
    {
        d_sides.at(direction).controls.gain = require_range("gain", gain, 0, highest_gain);
    }
    double getGain(int direction, size_t /*channel*/, const std::string& /*name*/) const override
    {
        return d_sides.at(direction).controls.gain;
    }

    names listFrequencies(int /*direction*/, size_t /*channel*/) const override { return {"RF"}; }
    RangeList getFrequencyRange(int /*direction*/, size_t /*channel*/,
                                const std::string& /*name*/) const override
    {
        return {{lowest_frequency, highest_frequency}};
    }
    void setFrequency(int direction, size_t /*channel*/, const std::string& /*name*/,
                      double frequency, const Kwargs& /*arguments*/) override
    {
        d_sides.at(direction).controls.frequency =
            require_range("frequency", frequency, lowest_frequency, highest_frequency);
    }
    double getFrequency(int direction, size_t /*channel*/,
                        const std::string& /*name*/) const override
    {
        return d_sides.at(direction).controls.frequency;
    }

    RangeList getSampleRateRange(int /*direction*/, size_t /*channel*/) const override
    {
        RangeList ranges;
        for (const double rate : d_settings.rates) {
            ranges.emplace_back(rate, rate);
        }
        return ranges.empty() ? RangeList{{lowest_rate, highest_rate}} : ranges;
    }
    void setSampleRate(int direction, size_t /*channel*/, double rate) override
    {
        const std::vector<double>& rates = d_settings.rates;
        require(rates.empty() || std::count(rates.begin(), rates.end(), rate) > 0, "rate", rate,
                "one of the argument rates");
        d_sides.at(direction).controls.rate =
            require_range("rate", rate, lowest_rate, highest_rate);
    }
    double getSampleRate(int direction, size_t /*channel*/) const override
    {
        return d_sides.at(direction).controls.rate;
    }

    names listSensors() const override { return {"overflows", "underflows"}; }
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override
    {
        SoapySDR::ArgInfo count;
        count.key = key;
        // GNU Radio's Python binding gives this value in place of the reading.
        count.value = readSensor(key);
        count.type = SoapySDR::ArgInfo::INT;
        return count;
    }
    std::string readSensor(const std::string& key) const override
    {
        require(key == "overflows" || key == "underflows", "sensor", key,
                "overflows or underflows");
        return std::to_string(d_sides[key == "overflows" ? SOAPY_SDR_RX : SOAPY_SDR_TX].faults);
    }
    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfo overflow;
        overflow.key = "overflow";
        overflow.value = "false";
        overflow.type = SoapySDR::ArgInfo::BOOL;
        overflow.description = "Writing true makes the receiver lose its next buffer";
        return {overflow};
    }
    void writeSetting(const std::string& key, const std::string& value) override
    {
        require(key == "overflow", "setting", key, "overflow");
        d_overflow_wanted = value == "true" || value == "1";
    }

    names getStreamFormats(int /*direction*/, size_t /*channel*/) const override
    {
        return {SOAPY_SDR_CF32};
    }
    std::string getNativeStreamFormat(int /*direction*/, size_t /*channel*/,
                                      double& full_scale) const override
    {
        full_scale = 1;
        return SOAPY_SDR_CF32;
    }
    Stream* setupStream(int direction, const std::string& format,
                        const std::vector<size_t>& channels, const Kwargs& /*arguments*/) override
    {
        require(format == SOAPY_SDR_CF32, "format", format, SOAPY_SDR_CF32);
        require(channels.empty() || channels == std::vector<size_t>{0}, "channels", "another", "0");
        const std::scoped_lock lock(d_mutex);
        side& opened = d_sides.at(direction);
        require(!opened.is_open, "the stream", "open", "closed before it is set up again");
        opened.is_open = true;
        opened.faults = 0;
        return reinterpret_cast<Stream*>(&opened);
    }
    size_t getStreamMTU(Stream* /*stream*/) const override { return d_settings.buffer; }
    int activateStream(Stream* /*stream*/, int flags, long long /*time*/, size_t /*count*/) override
    {
        return flags == 0 ? 0 : SOAPY_SDR_NOT_SUPPORTED;
    }
    int deactivateStream(Stream* stream, int /*flags*/, long long /*time*/) override
    {
        const std::scoped_lock lock(d_mutex);
        const bool transmits = reinterpret_cast<side*>(stream) == &d_sides[SOAPY_SDR_TX];
        // A direction that never carried a sample must not leave the other waiting for it.
        if (const std::shared_ptr<medium> path = d_medium.lock(); path && path->turns) {
            transmits ? path->turns->end_transmitting() : path->turns->end_receiving();
        }
        transmits ? d_transmitter.reset() : d_receiver.reset();
        return 0;
    }
    void closeStream(Stream* stream) override
    {
        deactivateStream(stream, 0, 0);
        const std::scoped_lock lock(d_mutex);
        reinterpret_cast<side*>(stream)->is_open = false;
    }

    int writeStream(Stream* /*stream*/, const void* const* buffers, size_t count, int& flags,
                    long long /*time*/, long timeout_us) override
    {
        side& sending = d_sides[SOAPY_SDR_TX];
        if (!d_transmitter) {
            d_transmitter.emplace(d_settings, sending.controls, join_medium(), sending.faults);
        }
        return static_cast<int>(d_transmitter->write(static_cast<const cfloat*>(buffers[0]), count,
                                                     (flags & SOAPY_SDR_END_BURST) != 0,
                                                     deadline(timeout_us)));
    }

    int readStream(Stream* /*stream*/, void* const* buffers, size_t count, int& flags,
                   long long& /*time*/, long timeout_us) override
    {
        side& hearing = d_sides[SOAPY_SDR_RX];
        if (!d_receiver) {
            d_receiver.emplace(d_settings, hearing.controls, join_medium());
        }
        flags = 0;
        switch (d_receiver->prepare(deadline(timeout_us), d_overflow_wanted)) {
        case receiver::outcome::timeout:
            return SOAPY_SDR_TIMEOUT;
        case receiver::outcome::overflow:
            ++hearing.faults;
            return SOAPY_SDR_OVERFLOW;
        default:
            return static_cast<int>(d_receiver->take(static_cast<cfloat*>(buffers[0]), count));
        }
    }

private:
    struct side {
        tuning controls;
        bool is_open = false;
        std::atomic<uint64_t> faults{0};
    };

    static clock::time_point deadline(long timeout_us)
    {
        return clock::now() + std::chrono::microseconds(timeout_us);
    }

    /// With both streams open at its first sample, a device hears itself alone. With one, it uses
    /// the air that it shares with other processes, which needs the clock that they share too.
    std::shared_ptr<medium> join_medium()
    {
        const std::scoped_lock lock(d_mutex);
        if (std::shared_ptr<medium> path = d_medium.lock()) {
            return path;
        }
        const bool transmits = d_sides[SOAPY_SDR_TX].is_open;
        const bool receives = d_sides[SOAPY_SDR_RX].is_open;
        auto path = std::make_shared<medium>();
        if (!d_settings.realtime) {
            path->turns = std::make_unique<lockstep>(transmits, receives);
        } else if (transmits != receives) {
            path->waves = shared_air(transmits);
        }
        if (!path->waves) {
            path->waves = std::make_unique<air>();
        }
        d_medium = path;
        return path;
    }

    std::unique_ptr<air> shared_air(bool transmits) const
    {
        std::string problem = "another transmitter is on the air " + d_settings.air_name;
        try {
            auto shared = std::make_unique<air>(d_settings.air_name);
            if (!transmits || shared->claim()) {
                return shared;
            }
        } catch (const std::system_error& error) {
            problem = error.what();
        }
        SoapySDR::logf(SOAPY_SDR_WARNING, "%s: %s; this radio is on its own", driver_name,
                       problem.c_str());
        return nullptr;
    }

    settings d_settings;
    std::array<side, 2> d_sides;
    std::atomic<bool> d_overflow_wanted{false};
    std::mutex d_mutex;
    std::weak_ptr<medium> d_medium;
    // Each belongs to the thread that runs its stream.
    std::optional<transmitter> d_transmitter;
    std::optional<receiver> d_receiver;
};

/// Only a request by name finds the device, so that it never stands in for a real radio. Equal
/// arguments give equal results, which makes SoapySDR hand one device to a sink and a source.
SoapySDR::KwargsList find(const Kwargs& arguments)
{
    return arguments.count("driver") > 0 ? SoapySDR::KwargsList{arguments} : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const Kwargs& arguments)
{
    return new device(arguments);
}

const SoapySDR::Registry registration(driver_name, &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace gr::postofdm::simulated
