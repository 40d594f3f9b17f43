// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>
#include <gnuradio/postofdm/waveform/channel_state.h>

namespace gr::postofdm::kernel {

/// Where a receiver finds its rows in the stream, in samples unless stated.
struct receiver_geometry {
    size_t fft_size;
    size_t row_hop;
    /// The samples by which a row outlasts its hop.
    size_t tail;
    /// The samples that the receiver reads before its first row and after its last row's tail.
    size_t margin;
    /// The bins of the grid on which it takes the channel's response: a multiple of fft_size.
    size_t response_size;
    /// It asks for the channel at first_time + j * interval, for j = 0, 1, ...
    double first_time;
    double interval;
    /// It works on groups of this many rows. A call's first row must start a group.
    size_t row_group = 1;
    /// If so, one call must take all rows from row 0 on.
    bool needs_whole_burst = false;

    size_t length(size_t rows) const { return rows * row_hop + tail; }
};

/// Turns samples and a channel's state into rows of equalised cells with their noise variances.
class receiver
{
public:
    virtual ~receiver() = default;

    const receiver_geometry& geometry() const { return d_geometry; }
    size_t fft_size() const { return d_geometry.fft_size; }

    /// Limits the work to a band. Cells and variances outside it are then left as they are.
    virtual void set_band(carrier_band band) = 0;

    /**
     * Demodulates `rows` rows into unbiased cells and the variances of their errors, each
     * rows * fft_size() values; `variances` may be null. `samples` points at the start of
     * `first_row`, and must be readable over the margins and the channel's shifts.
     */
    virtual void demodulate(const cfloat* samples, size_t first_row, size_t rows,
                            channel_state& channel, cfloat* cells, float* variances) = 0;

protected:
    explicit receiver(const receiver_geometry& geometry) : d_geometry(geometry) {}

private:
    receiver_geometry d_geometry;
};

} // namespace gr::postofdm::kernel
