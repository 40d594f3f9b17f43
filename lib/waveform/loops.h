// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// The waveforms' fused loops, dispatched to the best instruction set.
namespace gr::postofdm::kernel::loops {

/**
 * Separates the inverse FFT z of a + ib, with a and b real:
 * first = sign * IFFT(a) and second = sign * i IFFT(b). `size` is even.
 */
void split_hermitian(cfloat* first, cfloat* second, const cfloat* z, float sign, size_t size);

/**
 * The sum of `rows` rows of `width` real values, `stride` apart, times complex weights. For each
 * row, `weights` has `width` real parts and then the imaginary. `width` is a multiple of 16.
 */
cfloat weigh_patch(const float* values, size_t stride, size_t rows, size_t width,
                   const float* weights);

/// taps = 1 / response and variances = noise / |response|^2; a null gives a tap of zero.
void invert_response(cfloat* taps, float* variances, const cfloat* response, float noise,
                     size_t count);

/**
 * Turns the planes of a response H, in place, into those of twiddles conj(H) / (|H|^2 + noise), and
 * gives errors = noise / (|H|^2 + noise). Each plane has `count` values, the real one first.
 */
void mmse_planes(float* planes, const float* twiddles, size_t count, float* errors, float noise);

/**
 * As mmse_planes(), but `planes` become the taps times the planes `values`, rounded as by
 * vec::multiply_planes(). `errors` may be null.
 */
void mmse_equalise(float* planes, const float* values, const float* twiddles, size_t count,
                   float* errors, float noise);

/// From an MMSE estimate's error e: gains = 1 / (1 - e), which unbias it, and variances = e gains.
void unbias(float* gains, float* variances, const float* errors, size_t count);

} // namespace gr::postofdm::kernel::loops
