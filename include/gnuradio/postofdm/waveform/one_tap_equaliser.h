// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm::kernel {

/// Divides each bin by the channel's response there: zero forcing, which is also unbiased MMSE.
class one_tap_equaliser
{
public:
    explicit one_tap_equaliser(size_t fft_size);

    void set_band(carrier_band band) { d_band = band; }
    carrier_band band() const { return d_band; }

    /// `response` has fft_size bins, or is null for a flat channel. `noise` is that of a bin.
    void set_response(const cfloat* response, float noise);
    /// Equalises the band's bins. `out` may be `bins`.
    void apply(const cfloat* bins, cfloat* out) const;
    /// The noise of each equalised bin.
    const float* variances() const { return d_variances.data(); }

private:
    carrier_band d_band;
    aligned_vector<cfloat> d_taps;
    aligned_vector<float> d_variances;
};

} // namespace gr::postofdm::kernel
