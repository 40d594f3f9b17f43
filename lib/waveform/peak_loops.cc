// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/peak_loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/peak_loops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

/// The first of the floats from `first` on, in whole vectors, whose complex value is too strong.
template <class D>
HWY_INLINE size_t search(D d, const float* planes, size_t stride, size_t first, size_t count,
                         float limit)
{
    for (; first + hn::Lanes(d) <= count; first += hn::Lanes(d)) {
        auto highest = hn::Zero(d);
        for (size_t plane = 0; plane < 4; ++plane) {
            const auto value = hn::LoadU(d, planes + plane * stride + first);
            const auto square = hn::Mul(value, value);
            highest = hn::Max(highest, hn::Add(square, hn::Reverse2(d, square)));
        }
        const auto above = hn::Gt(highest, hn::Set(d, limit));
        if (!hn::AllFalse(d, above)) {
            return first + hn::FindFirstTrue(d, above);
        }
    }
    return first;
}

size_t first_above(const float* planes, size_t stride, size_t count, float limit)
{
    const size_t found = search(hn::ScalableTag<float>(), planes, stride, 0, count, limit);
    return search(hn::CappedTag<float, 2>(), planes, stride, found, count, limit);
}

template <bool IsReal>
HWY_INLINE void subtract_rows(float* planes, size_t stride, const float* pulse, size_t row,
                              cfloat factor, size_t count)
{
    for_lanes<2>(count, [=](auto d, size_t k) HWY_ATTR {
        const auto real = hn::Set(d, factor.real());
        const auto imag = hn::Set(d, factor.imag());
        const auto subtract = [&](size_t plane, size_t phase) HWY_ATTR {
            float* const values = planes + plane * stride + k;
            const auto taps = hn::LoadU(d, pulse + phase * row + k);
            auto rest = hn::LoadU(d, values);
            if constexpr (IsReal) {
                rest = hn::NegMulAdd(taps, hn::OddEven(imag, real), rest);
            } else {
                rest = hn::NegMulAdd(taps, real, rest);
                rest = hn::NegMulAdd(hn::Reverse2(d, taps), hn::OddEven(imag, hn::Neg(imag)), rest);
            }
            hn::StoreU(rest, d, values);
        };
        subtract(0, 0);
        subtract(1, 1);
        subtract(2, 2);
        subtract(3, 3);
        subtract(4, 0);
    });
}

void subtract_pulse(float* planes, size_t stride, const peak_loops::pulse_rows& pulse,
                    const cfloat& factor, size_t count)
{
    const float* taps = as_floats(pulse.values);
    if (pulse.is_real) {
        subtract_rows<true>(planes, stride, taps, 2 * pulse.stride, factor, count);
    } else {
        subtract_rows<false>(planes, stride, taps, 2 * pulse.stride, factor, count);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(first_above);
HWY_EXPORT(subtract_pulse);

size_t peak_loops::first_above(const cfloat* planes, size_t stride, size_t count, float limit)
{
    return HWY_DYNAMIC_DISPATCH(first_above)(as_floats(planes), 2 * stride, 2 * count, limit) / 2;
}

void peak_loops::subtract_pulse(cfloat* planes, size_t stride, pulse_rows pulse, cfloat factor,
                                size_t count)
{
    HWY_DYNAMIC_DISPATCH(subtract_pulse)(as_floats(planes), 2 * stride, pulse, factor, 2 * count);
}

} // namespace gr::postofdm::kernel
#endif
