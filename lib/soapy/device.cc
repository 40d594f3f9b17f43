// SPDX-License-Identifier: GPL-3.0-or-later
// The simulated radio's streams, as SoapySDR sees them.
#include "soapy/controls.h"
#include "soapy/receiver.h"
#include "soapy/transmitter.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <SoapySDR/Formats.h>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>

#include <system_error>
#include <thread>
#include <utility>

namespace gr::postofdm::simulated {
namespace {

using kernel::require;
using SoapySDR::Kwargs;
using SoapySDR::Stream;

constexpr const char* driver_name = "postofdm_sim";

air::role role_of(int direction)
{
    return direction == outwards ? air::role::transmitter : air::role::receiver;
}

class device : public controls
{
public:
    using controls::controls;

    names listSensors() const override { return {"overflows", "underflows", "largest_read"}; }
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
        if (key == "largest_read") {
            return std::to_string(d_largest_read);
        }
        require(key == "overflows" || key == "underflows", "sensor", key,
                "overflows, underflows or largest_read");
        return std::to_string(d_sides[key == "overflows" ? inwards : outwards].faults);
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
        require(getNumChannels(direction) > 0, "the direction", "out", "in, for this radio");
        const std::scoped_lock lock(d_mutex);
        side& opened = d_sides.at(direction);
        require(!opened.is_open, "the stream", "open", "closed before it is set up again");
        opened.is_open = true;
        opened.faults = 0;
        return reinterpret_cast<Stream*>(&opened);
    }
    size_t getStreamMTU(Stream* /*stream*/) const override { return d_settings.radio.buffer; }
    int activateStream(Stream* /*stream*/, int flags, long long /*time*/, size_t /*count*/) override
    {
        return flags == 0 ? 0 : SOAPY_SDR_NOT_SUPPORTED;
    }
    int deactivateStream(Stream* stream, int /*flags*/, long long /*time*/) override
    {
        const std::scoped_lock lock(d_mutex);
        const auto direction = static_cast<int>(reinterpret_cast<side*>(stream) - d_sides.data());
        if (direction == outwards) {
            d_transmitter.reset();
            d_is_transmitting = false;
        } else {
            d_receiver.reset();
            d_owes_overflow = false;
        }
        // A direction that never carried a sample must not leave the other waiting for it.
        if (const std::shared_ptr<air> waves = d_own_air.lock()) {
            waves->leave(role_of(direction));
        }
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
        if (!d_transmitter) {
            d_transmitter.emplace(d_settings, d_tunings[outwards], join_air(outwards),
                                  d_sides[outwards].faults);
            d_is_transmitting = true;
        }
        const auto* samples = static_cast<const cfloat*>(buffers[0]);
        const clock::time_point until = deadline(timeout_us);
        size_t done = 0;
        for (size_t taken = 1; taken > 0 && wants_more(done, count); done += taken) {
            taken = d_transmitter->write(samples + done, count - done,
                                         (flags & SOAPY_SDR_END_BURST) != 0, until);
        }
        // gr-soapy logs each timeout, and in lockstep they mean nothing.
        const bool tells = d_settings.realtime && !d_settings.is_plain;
        return done == 0 && count > 0 && tells ? SOAPY_SDR_TIMEOUT : static_cast<int>(done);
    }

    int readStream(Stream* /*stream*/, void* const* buffers, size_t count, int& flags,
                   long long& /*time*/, long timeout_us) override
    {
        flags = 0;
        d_largest_read = std::max<uint64_t>(d_largest_read, count);
        if (d_is_transmitting && !d_settings.radio.is_full_duplex) {
            std::this_thread::sleep_until(deadline(timeout_us));
            return SOAPY_SDR_TIMEOUT;
        }
        if (!d_receiver) {
            d_receiver.emplace(d_settings, d_tunings[inwards], join_air(inwards));
        }
        size_t done = 0;
        while (!d_owes_overflow && wants_more(done, count)) {
            // The timeout holds for each buffer, and not for the request.
            const auto outcome = d_receiver->prepare(deadline(timeout_us), d_overflow_wanted);
            if (outcome == receiver::outcome::timeout) {
                break;
            }
            if (outcome == receiver::outcome::overflow) {
                ++d_sides[inwards].faults;
                d_owes_overflow = d_settings.radio.reports_overflows;
            } else {
                done += d_receiver->take(static_cast<cfloat*>(buffers[0]) + done, count - done);
            }
        }
        if (done > 0) {
            return static_cast<int>(done);
        }
        return std::exchange(d_owes_overflow, false) ? SOAPY_SDR_OVERFLOW : SOAPY_SDR_TIMEOUT;
    }

private:
    struct side {
        bool is_open = false;
        std::atomic<uint64_t> faults{0};
    };

    static clock::time_point deadline(long timeout_us)
    {
        return clock::now() + std::chrono::microseconds(timeout_us);
    }

    bool wants_more(size_t done, size_t count) const
    {
        return done < count && (done == 0 || d_settings.radio.fills_requests);
    }

    /// With both streams open at its first sample, a full-duplex device hears itself alone.
    /// Otherwise it uses the air that it shares with other devices, if it has one.
    std::shared_ptr<air> join_air(int direction)
    {
        const std::scoped_lock lock(d_mutex);
        if (std::shared_ptr<air> waves = d_own_air.lock()) {
            return waves;
        }
        const bool has_both = d_sides[outwards].is_open && d_sides[inwards].is_open;
        if (has_both && d_settings.radio.is_full_duplex) {
            auto waves = std::make_shared<air>();
            take_place(*waves, outwards);
            take_place(*waves, inwards);
            d_own_air = waves;
            return waves;
        }
        // In lockstep, a half-duplex transmitter would wait for the receiver that it has stopped.
        const bool is_deaf = has_both && direction == inwards && !d_settings.realtime;
        std::shared_ptr<air> waves = is_deaf ? nullptr : shared_air(direction);
        if (!waves) {
            waves = std::make_shared<air>();
            take_place(*waves, direction);
        }
        return waves;
    }

    bool take_place(air& waves, int direction) const
    {
        if (direction == inwards) {
            return d_settings.realtime || waves.join(air::role::receiver);
        }
        const bool is_free = waves.join(air::role::transmitter);
        if (is_free) {
            waves.reserve(d_settings.queue_samples(outwards, highest_rate));
        }
        return is_free;
    }

    std::shared_ptr<air> shared_air(int direction) const
    {
        if (d_settings.air_name.empty()) {
            return nullptr;
        }
        std::string problem = std::string("another ") +
                              (direction == outwards ? "transmitter" : "receiver") +
                              " is on the air " + d_settings.air_name;
        try {
            // Radios with and without a clock number their samples differently.
            auto shared = std::make_shared<air>((d_settings.realtime ? "clock." : "lockstep.") +
                                                d_settings.air_name);
            if (take_place(*shared, direction)) {
                return shared;
            }
        } catch (const std::system_error& error) {
            problem = error.what();
        }
        SoapySDR::logf(SOAPY_SDR_WARNING, "%s: %s; this radio is on its own", driver_name,
                       problem.c_str());
        return nullptr;
    }

    std::array<side, 2> d_sides;
    std::atomic<bool> d_overflow_wanted{false};
    std::atomic<bool> d_is_transmitting{false};
    std::atomic<uint64_t> d_largest_read{0};
    std::mutex d_mutex;
    std::weak_ptr<air> d_own_air;
    // Each belongs to the thread that runs its stream.
    std::optional<transmitter> d_transmitter;
    std::optional<receiver> d_receiver;
    bool d_owes_overflow = false;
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
