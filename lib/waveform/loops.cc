// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/loops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

// Keeps the reciprocal of a null finite.
constexpr float least_power = 1e-30F;

void split_hermitian(cfloat* first, cfloat* second, const cfloat* z, float sign, size_t size)
{
    first[0] = sign * z[0].real();
    second[0] = {0, sign * z[0].imag()};
    const hn::ScalableTag<float> d;
    const hn::Repartition<uint64_t, decltype(d)> pairs;
    const size_t step = hn::Lanes(pairs);
    if (size <= step) {
        for (size_t k = 1; k < size; ++k) {
            first[k] = sign / 2 * (z[k] + std::conj(z[size - k]));
            second[k] = sign / 2 * (z[k] - std::conj(z[size - k]));
        }
        return;
    }
    const auto half = hn::Set(d, sign / 2);
    const auto conjugating_half = conjugated(d, half);
    const auto split_at = [&](size_t k) HWY_ATTR {
        const auto ahead = hn::Mul(half, hn::LoadU(d, as_floats(z + k)));
        const auto behind = hn::BitCast(pairs, hn::LoadU(d, as_floats(z + size + 1 - k - step)));
        const auto mirrored = hn::BitCast(d, hn::Reverse(pairs, behind));
        hn::StoreU(hn::MulAdd(conjugating_half, mirrored, ahead), d, as_floats(first + k));
        hn::StoreU(hn::NegMulAdd(conjugating_half, mirrored, ahead), d, as_floats(second + k));
    };
    split_at(1);
    for (size_t k = step; k < size; k += step) {
        split_at(HWY_MIN(k, size - step));
    }
}

cfloat weigh_patch(const float* values, size_t stride, size_t rows, size_t width,
                   const float* weights)
{
    const hn::CappedTag<float, 16> d;
    auto real = hn::Zero(d);
    auto imag = hn::Zero(d);
    for (size_t row = 0; row < rows; ++row, values += stride, weights += 2 * width) {
        for (size_t k = 0; k < width; k += hn::Lanes(d)) {
            const auto some = hn::LoadU(d, values + k);
            real = hn::MulAdd(some, hn::LoadU(d, weights + k), real);
            imag = hn::MulAdd(some, hn::LoadU(d, weights + width + k), imag);
        }
    }
    return {lane_sum(d, real), lane_sum(d, imag)};
}

void invert_response(float* taps, float* variances, const float* response, float noise,
                     size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        auto real = hn::Zero(d);
        auto imag = hn::Zero(d);
        hn::LoadInterleaved2(d, response + 2 * k, real, imag);
        const auto power = hn::MulAdd(real, real, hn::MulAdd(imag, imag, hn::Set(d, least_power)));
        const auto inverse = hn::Div(hn::Set(d, 1.0F), power);
        hn::StoreInterleaved2(hn::Mul(real, inverse), hn::Neg(hn::Mul(imag, inverse)), d,
                              taps + 2 * k);
        hn::StoreU(hn::Mul(inverse, hn::Set(d, noise)), d, variances + k);
    });
}

/// Calls store(tag, index, a tap's real part, its imaginary part).
template <class Store>
HWY_INLINE void for_mmse_taps(const float* planes, const float* twiddles, size_t count,
                              float* errors, float noise, const Store& store)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        const auto real = hn::LoadU(d, planes + k);
        const auto imag = hn::LoadU(d, planes + count + k);
        const auto floor = hn::Set(d, noise + least_power);
        const auto inverse =
            hn::Div(hn::Set(d, 1.0F), hn::MulAdd(real, real, hn::MulAdd(imag, imag, floor)));
        const auto cosine = hn::Mul(hn::LoadU(d, twiddles + k), inverse);
        const auto sine = hn::Mul(hn::LoadU(d, twiddles + count + k), inverse);
        store(d, k, hn::MulAdd(imag, sine, hn::Mul(real, cosine)),
              hn::NegMulAdd(imag, cosine, hn::Mul(real, sine)));
        if (errors != nullptr) {
            hn::StoreU(hn::Mul(inverse, hn::Set(d, noise)), d, errors + k);
        }
    });
}

void mmse_planes(float* planes, const float* twiddles, size_t count, float* errors, float noise)
{
    for_mmse_taps(planes, twiddles, count, errors, noise,
                  [=](auto d, size_t k, auto real, auto imag) HWY_ATTR {
                      hn::StoreU(real, d, planes + k);
                      hn::StoreU(imag, d, planes + count + k);
                  });
}

void mmse_equalise(float* planes, const float* values, const float* twiddles, size_t count,
                   float* errors, float noise)
{
    for_mmse_taps(planes, twiddles, count, errors, noise,
                  [=](auto d, size_t k, auto cosine, auto sine) HWY_ATTR {
                      store_planar_product(d, values + k, cosine, sine, planes + k, count);
                  });
}

void unbias(float* gains, float* variances, const float* errors, size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        const auto error = hn::Min(hn::LoadU(d, errors + k), hn::Set(d, 0.9999F));
        const auto gain = hn::Div(hn::Set(d, 1.0F), hn::Sub(hn::Set(d, 1.0F), error));
        hn::StoreU(gain, d, gains + k);
        hn::StoreU(hn::Mul(error, gain), d, variances + k);
    });
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(split_hermitian);
HWY_EXPORT(weigh_patch);
HWY_EXPORT(invert_response);
HWY_EXPORT(mmse_planes);
HWY_EXPORT(mmse_equalise);
HWY_EXPORT(unbias);

void loops::split_hermitian(cfloat* first, cfloat* second, const cfloat* z, float sign, size_t size)
{
    HWY_DYNAMIC_DISPATCH(split_hermitian)(first, second, z, sign, size);
}

cfloat loops::weigh_patch(const float* values, size_t stride, size_t rows, size_t width,
                          const float* weights)
{
    return HWY_DYNAMIC_DISPATCH(weigh_patch)(values, stride, rows, width, weights);
}

void loops::invert_response(cfloat* taps, float* variances, const cfloat* response, float noise,
                            size_t count)
{
    HWY_DYNAMIC_DISPATCH(invert_response)
    (as_floats(taps), variances, as_floats(response), noise, count);
}

void loops::mmse_planes(float* planes, const float* twiddles, size_t count, float* errors,
                        float noise)
{
    HWY_DYNAMIC_DISPATCH(mmse_planes)(planes, twiddles, count, errors, noise);
}

void loops::mmse_equalise(float* planes, const float* values, const float* twiddles, size_t count,
                          float* errors, float noise)
{
    HWY_DYNAMIC_DISPATCH(mmse_equalise)(planes, values, twiddles, count, errors, noise);
}

void loops::unbias(float* gains, float* variances, const float* errors, size_t count)
{
    HWY_DYNAMIC_DISPATCH(unbias)(gains, variances, errors, count);
}

} // namespace gr::postofdm::kernel
#endif
