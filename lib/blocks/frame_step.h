// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/frames.h>

namespace gr::postofdm {

/// The fewest frames that hold whole rows of cells, and room for their real symbols.
struct frame_step {
    frame_step(const kernel::frame_geometry& frame, const std::vector<int>& listed)
        : geometry(frame), carriers(frame.fft_size, listed), frames(1 + frame.symbols % 2),
          rows(frames * frame.symbols / 2), cells(rows * carriers.size()),
          samples(frames * frame.length), values(2 * rows * frame.fft_size)
    {
    }

    float* frame_values(size_t frame)
    {
        return &values[frame * geometry.symbols * geometry.fft_size];
    }

    /// Calls visit(cell's index, its real part, its imaginary part) for each cell.
    template <typename Visit>
    void for_each_cell(Visit&& visit)
    {
        size_t index = 0;
        for (size_t row = 0; row < rows; ++row) {
            float* real = &values[2 * row * geometry.fft_size];
            for (const size_t bin : carriers.bins()) {
                visit(index++, real[bin], real[geometry.fft_size + bin]);
            }
        }
    }

    kernel::frame_geometry geometry;
    kernel::carrier_map carriers;
    size_t frames;
    size_t rows;
    size_t cells;
    size_t samples;
    kernel::aligned_vector<float> values;
};

} // namespace gr::postofdm
