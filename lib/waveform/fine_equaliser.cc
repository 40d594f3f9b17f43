// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/fine_equaliser.h>

#include "waveform/loops.h"

#include <gnuradio/postofdm/dsp/planes.h>

namespace gr::postofdm::kernel {
namespace {

void deal_response(spread_filter& filter, const cfloat* response, float* planes)
{
    if (response != nullptr) {
        filter.decompose(response, planes);
    }
    // A flat channel stands in for the padding too, which would otherwise drift.
    const size_t known = response == nullptr ? 0 : filter.decomposed_bins();
    const size_t stride = filter.stride();
    for (size_t phase = 0; phase < filter.phases(); ++phase, planes += 2 * stride) {
        std::fill(planes + known, planes + stride, 1);
        std::fill(planes + stride + known, planes + 2 * stride, 0);
    }
}

} // namespace

void fine_equaliser::set(spread_filter& filter, const cfloat* response, float noise)
{
    const size_t stride = filter.stride();
    make_room(filter);
    deal_response(filter, response, d_taps.data());
    for (size_t first = 0; first < d_errors.size(); first += stride) {
        loops::mmse_planes(&d_taps[2 * first], filter.twiddles(), stride, &d_errors[first], noise);
    }
    set_gains(filter, noise);
}

void fine_equaliser::apply_once(spread_filter& filter, const cfloat* response, float noise,
                                const float* planes, float* out)
{
    const size_t stride = filter.stride();
    make_room(filter);
    deal_response(filter, response, out);
    for (size_t first = 0; first < d_errors.size(); first += stride) {
        loops::mmse_equalise(out + 2 * first, planes + 2 * first, filter.twiddles(), stride,
                             noise == 0 ? nullptr : &d_errors[first], noise);
    }
    set_gains(filter, noise);
}

void fine_equaliser::make_room(const spread_filter& filter)
{
    d_taps.resize(filter.planes_size());
    d_errors.resize(filter.planes_size() / 2);
    d_gains.resize(filter.outputs());
    d_variances.resize(filter.outputs());
}

void fine_equaliser::set_gains(const spread_filter& filter, float noise)
{
    if (noise == 0) {
        std::fill(d_gains.begin(), d_gains.end(), 1);
        std::fill(d_variances.begin(), d_variances.end(), 0);
        return;
    }
    filter.average(d_errors.data(), d_variances.data());
    loops::unbias(d_gains.data(), d_variances.data(), d_variances.data(), d_gains.size());
}

void fine_equaliser::apply(const spread_filter& filter, const float* planes, float* out) const
{
    const size_t stride = filter.stride();
    for (size_t first = 0; first < d_taps.size(); first += 2 * stride) {
        vec::multiply_planes(out + first, planes + first, &d_taps[first], stride);
    }
}

void fine_equaliser::copy_variances(const spread_filter& filter, float* variances) const
{
    filter.band().for_each_run(filter.fft_size(), [&](size_t offset, size_t bin, size_t length) {
        std::copy_n(&d_variances[offset], length, variances + bin);
    });
}

} // namespace gr::postofdm::kernel
