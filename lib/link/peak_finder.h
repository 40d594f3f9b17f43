// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm::kernel {

/// Finds the narrow bands in which a burst's spectrum stands out from its surroundings.
class peak_finder
{
public:
    /// Frequencies are in cycles per sample.
    struct peak {
        double frequency;
        double half_width;
        /// The burst's own spectral density there, as the power of white noise that has it.
        double floor;
    };

    /// Keeps a reference to `format`.
    explicit peak_finder(const burst_format& format);

    /// The bins of its spectrum in one carrier spacing.
    static size_t fineness(size_t fft_size);

    /// The peaks, highest first. They are valid until the next call.
    const std::vector<peak>& find(const cfloat* samples, size_t count);

private:
    /// Welch's estimate. Returns the number of independent values in each bin.
    double measure(const cfloat* samples, size_t count, size_t segment);
    void find_floors(double values_per_carrier);
    float floor_at(ptrdiff_t bin) const;
    bool stands_out(size_t bin, float height) const;
    /// Takes the peak around `top` out of the spectrum, bridging dips of `gap` bins.
    peak take(ptrdiff_t top, ptrdiff_t gap);

    const burst_format& d_format;
    size_t d_fineness;
    fft d_forward;
    std::vector<float> d_window;
    std::vector<float> d_density;
    std::vector<float> d_carrier_means;
    std::vector<float> d_floors;
    std::vector<float> d_scratch;
    std::vector<uint32_t> d_high_bins;
    std::vector<peak> d_peaks;
};

} // namespace gr::postofdm::kernel
