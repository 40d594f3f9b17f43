// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>
#include <gnuradio/postofdm/waveform/channel_state.h>

// Waveforms that send frames which do not overlap, from and to one antenna or several.
namespace gr::postofdm::kernel {

struct frame_geometry {
    size_t fft_size;
    /// A frame's real symbols, each of fft_size values. Two make a row of complex cells.
    size_t symbols;
    /// A frame's samples on each antenna.
    size_t length;
    size_t antennas;
};

class frame_modulator
{
public:
    virtual ~frame_modulator() = default;

    const frame_geometry& geometry() const { return d_geometry; }
    /// Writes one frame to each antenna's `out`.
    virtual void modulate(const float* values, cfloat* const* out) = 0;

protected:
    explicit frame_modulator(const frame_geometry& geometry) : d_geometry(geometry) {}

private:
    frame_geometry d_geometry;
};

/// The form in which a frame_receiver takes the channel, and when it asks for it.
struct response_layout {
    /// A response has `bins` values for each receive antenna and, within that, transmit antenna.
    size_t transmit_antennas;
    size_t bins;
    /// The times first_time + j * interval, for j below `times`, from the frame's start.
    double first_time;
    double interval;
    size_t times;
};

class frame_receiver
{
public:
    virtual ~frame_receiver() = default;

    const frame_geometry& geometry() const { return d_geometry; }
    const response_layout& responses() const { return d_responses; }
    size_t response_size() const
    {
        return d_geometry.antennas * d_responses.transmit_antennas * d_responses.bins;
    }

    /// Limits the work to a band. Values outside it are then left as they are.
    virtual void set_band(carrier_band band) = 0;
    /**
     * Reads one frame from each antenna, and writes its unbiased real symbols. Without a response,
     * every path between antennas has the gain one.
     */
    virtual void demodulate(const cfloat* const* samples, channel_state& channel,
                            float* values) = 0;

protected:
    frame_receiver(const frame_geometry& geometry, const response_layout& responses)
        : d_geometry(geometry), d_responses(responses)
    {
    }

private:
    frame_geometry d_geometry;
    response_layout d_responses;
};

} // namespace gr::postofdm::kernel
