// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/one_tap_equaliser.h>

#include "waveform/loops.h"
#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {

one_tap_equaliser::one_tap_equaliser(size_t fft_size)
    : d_band{0, fft_size}, d_taps(fft_size, 1), d_variances(fft_size)
{
}

void one_tap_equaliser::set_response(const cfloat* response, float noise)
{
    d_band.for_each_run(d_taps.size(), [&](size_t /*offset*/, size_t bin, size_t length) {
        if (response == nullptr) {
            std::fill_n(&d_taps[bin], length, 1);
            std::fill_n(&d_variances[bin], length, noise);
        } else {
            loops::invert_response(&d_taps[bin], &d_variances[bin], response + bin, noise, length);
        }
    });
}

void one_tap_equaliser::apply(const cfloat* bins, cfloat* out) const
{
    d_band.for_each_run(d_taps.size(), [&](size_t /*offset*/, size_t bin, size_t length) {
        vec::multiply(out + bin, bins + bin, &d_taps[bin], length);
    });
}

} // namespace gr::postofdm::kernel
