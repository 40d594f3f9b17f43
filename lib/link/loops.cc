// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "link/loops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

template <class D, class V>
HWY_INLINE V squared_distance(D tag, const float* cells, V other_real, V other_imag)
{
    auto real = hn::Zero(tag);
    auto imag = real;
    hn::LoadInterleaved2(tag, cells, real, imag);
    real = hn::Sub(real, other_real);
    imag = hn::Sub(imag, other_imag);
    return hn::MulAdd(real, real, hn::Mul(imag, imag));
}

void squared_distances(float* out, const float* left, const float* right, size_t count)
{
    for_lanes(count, [=](auto tag, size_t k) HWY_ATTR {
        auto real = hn::Zero(tag);
        auto imag = real;
        hn::LoadInterleaved2(tag, right + 2 * k, real, imag);
        hn::StoreU(squared_distance(tag, left + 2 * k, real, imag), tag, out + k);
    });
}

void nearest_distances(float* out, const float* cells, size_t count, const float* points,
                       size_t point_count)
{
    for_lanes(count, [=](auto tag, size_t k) HWY_ATTR {
        auto least = hn::Set(tag, 1e30F);
        for (size_t point = 0; point < point_count; ++point) {
            least =
                hn::Min(least, squared_distance(tag, cells + 2 * k, hn::Set(tag, points[2 * point]),
                                                hn::Set(tag, points[2 * point + 1])));
        }
        hn::StoreU(least, tag, out + k);
    });
}

float add_ratios(float* sums, const float* values, const float* divisors, size_t count)
{
    const hn::ScalableTag<float> whole;
    auto totals = hn::Zero(whole);
    size_t k = 0;
    for (; k + hn::Lanes(whole) <= count; k += hn::Lanes(whole)) {
        const auto ratio = hn::Div(hn::LoadU(whole, values + k), hn::LoadU(whole, divisors + k));
        hn::StoreU(hn::Add(hn::LoadU(whole, sums + k), ratio), whole, sums + k);
        totals = hn::Add(totals, ratio);
    }
    float total = lane_sum(whole, totals);
    for (; k < count; ++k) {
        sums[k] += values[k] / divisors[k];
        total += values[k] / divisors[k];
    }
    return total;
}

// Callers pad their counts to whole blocks, so no loop from here on has a remainder.
const hn::CappedTag<float, loops::filter_block> d;

void lag_products(float* planes, const float* later, const float* earlier, size_t count)
{
    for (size_t k = 0; k < count; k += hn::Lanes(d)) {
        auto real = hn::Zero(d);
        auto imag = real;
        auto old_real = real;
        auto old_imag = real;
        hn::LoadInterleaved2(d, later + 2 * k, real, imag);
        hn::LoadInterleaved2(d, earlier + 2 * k, old_real, old_imag);
        const auto power = hn::MulAdd(real, real, hn::Mul(imag, imag));
        const auto both = hn::MulAdd(old_real, old_real, hn::MulAdd(old_imag, old_imag, power));
        hn::StoreU(hn::MulAdd(real, old_real, hn::Mul(imag, old_imag)), d, planes + k);
        hn::StoreU(hn::NegMulAdd(real, old_imag, hn::Mul(imag, old_real)), d, planes + count + k);
        hn::StoreU(hn::Mul(both, hn::Set(d, 0.5F)), d, planes + 2 * count + k);
    }
}

float capped_sum(const float* values, const float* weights, float cap, size_t count)
{
    auto total = hn::Zero(d);
    for (size_t k = 0; k < count; k += hn::Lanes(d)) {
        const auto value = hn::Min(hn::LoadU(d, values + k), hn::Set(d, cap));
        total = hn::MulAdd(hn::LoadU(d, weights + k), value, total);
    }
    return lane_sum(d, total);
}

void summed_coherence(const float* planes, const float* handicaps, float floor, size_t count,
                      cfloat& result)
{
    const float* powers = planes + 2 * count;
    auto real = hn::Zero(d);
    auto imag = hn::Zero(d);
    for (size_t k = 0; k < count; k += hn::Lanes(d)) {
        const auto power = hn::Add(hn::LoadU(d, powers + k), hn::LoadU(d, handicaps + k));
        const auto weight = hn::Div(hn::Set(d, 1.0F), hn::Add(power, hn::Set(d, floor)));
        real = hn::MulAdd(weight, hn::LoadU(d, planes + k), real);
        imag = hn::MulAdd(weight, hn::LoadU(d, planes + count + k), imag);
    }
    result = {lane_sum(d, real), lane_sum(d, imag)};
}

void weigh_block(float* out, const float* values, const float* weights, size_t inputs)
{
    for (size_t k = 0; k < loops::filter_block; k += hn::Lanes(d)) {
        auto real = hn::Zero(d);
        auto imag = hn::Zero(d);
        for (size_t t = 0; t < inputs; ++t) {
            const auto weight = hn::LoadU(d, weights + t * loops::filter_block + k);
            real = hn::MulAdd(weight, hn::Set(d, values[2 * t]), real);
            imag = hn::MulAdd(weight, hn::Set(d, values[2 * t + 1]), imag);
        }
        hn::StoreInterleaved2(real, imag, d, out + 2 * k);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(squared_distances);
HWY_EXPORT(nearest_distances);
HWY_EXPORT(add_ratios);
HWY_EXPORT(lag_products);
HWY_EXPORT(capped_sum);
HWY_EXPORT(summed_coherence);
HWY_EXPORT(weigh_block);

void loops::squared_distances(float* out, const cfloat* left, const cfloat* right, size_t count)
{
    HWY_DYNAMIC_DISPATCH(squared_distances)(out, as_floats(left), as_floats(right), count);
}

void loops::nearest_distances(float* out, const cfloat* cells, size_t count, const cfloat* points,
                              size_t point_count)
{
    HWY_DYNAMIC_DISPATCH(nearest_distances)
    (out, as_floats(cells), count, as_floats(points), point_count);
}

float loops::add_ratios(float* sums, const float* values, const float* divisors, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(add_ratios)(sums, values, divisors, count);
}

void loops::lag_products(float* planes, const cfloat* later, const cfloat* earlier, size_t count)
{
    HWY_DYNAMIC_DISPATCH(lag_products)(planes, as_floats(later), as_floats(earlier), count);
}

float loops::capped_sum(const float* values, const float* weights, float cap, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(capped_sum)(values, weights, cap, count);
}

cfloat loops::summed_coherence(const float* planes, const float* handicaps, float floor,
                               size_t count)
{
    cfloat result;
    HWY_DYNAMIC_DISPATCH(summed_coherence)(planes, handicaps, floor, count, result);
    return result;
}

void loops::weigh_block(cfloat* out, const cfloat* values, const float* weights, size_t inputs)
{
    HWY_DYNAMIC_DISPATCH(weigh_block)(as_floats(out), as_floats(values), weights, inputs);
}

} // namespace gr::postofdm::kernel
#endif
