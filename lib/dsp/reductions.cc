// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/reductions.h>

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/reductions.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

const hn::ScalableTag<float> whole;

/// The complex values among `count` that fill whole vectors.
HWY_INLINE size_t vector_part(size_t count)
{
    return count - count % (hn::Lanes(whole) / 2);
}

template <class V>
HWY_INLINE cfloat complex_sum(V values)
{
    return {lane_sum(whole, hn::DupEven(values)) / 2, lane_sum(whole, hn::DupOdd(values)) / 2};
}

void measure(const cfloat* values, size_t count, vec::moments& result)
{
    // Single-precision sums stay accurate over a stretch; the stretches add up in double.
    constexpr size_t stretch = 4096;
    const size_t vectorised = vector_part(count);
    cdouble total = 0;
    double energy = 0;
    auto peaks = hn::Zero(whole);
    for (size_t first = 0; first < vectorised; first += stretch) {
        auto sums = hn::Zero(whole);
        auto squares = hn::Zero(whole);
        const size_t end = 2 * HWY_MIN(first + stretch, vectorised);
        for (size_t k = 2 * first; k < end; k += hn::Lanes(whole)) {
            const auto value = hn::LoadU(whole, as_floats(values) + k);
            sums = hn::Add(sums, value);
            squares = hn::MulAdd(value, value, squares);
            peaks = hn::Max(peaks, hn::Abs(value));
        }
        total += cdouble(complex_sum(sums));
        energy += lane_sum(whole, squares);
    }
    float peak = hn::GetLane(hn::MaxOfLanes(whole, peaks));
    for (size_t k = vectorised; k < count; ++k) {
        total += cdouble(values[k]);
        energy += std::norm(values[k]);
        peak = std::max({peak, std::abs(values[k].real()), std::abs(values[k].imag())});
    }
    const auto size = static_cast<double>(count);
    result = {total / size, energy / size, peak};
}

void correlate(const cfloat* left, const cfloat* right, size_t count, cfloat& result)
{
    const size_t vectorised = vector_part(count);
    auto sums = hn::Zero(whole);
    for (size_t k = 0; k < 2 * vectorised; k += hn::Lanes(whole)) {
        const auto other = conjugated(whole, hn::LoadU(whole, as_floats(right) + k));
        sums = hn::Add(sums, complex_product(whole, hn::LoadU(whole, as_floats(left) + k), other));
    }
    result = complex_sum(sums);
    for (size_t k = vectorised; k < count; ++k) {
        result += left[k] * std::conj(right[k]);
    }
}

float squared_distance(const cfloat* left, const cfloat* right, size_t count)
{
    const size_t vectorised = vector_part(count);
    auto sums = hn::Zero(whole);
    for (size_t k = 0; k < 2 * vectorised; k += hn::Lanes(whole)) {
        const auto error =
            hn::Sub(hn::LoadU(whole, as_floats(left) + k), hn::LoadU(whole, as_floats(right) + k));
        sums = hn::MulAdd(error, error, sums);
    }
    float result = lane_sum(whole, sums);
    for (size_t k = vectorised; k < count; ++k) {
        result += std::norm(left[k] - right[k]);
    }
    return result;
}

float fourth_power_sum(const cfloat* values, size_t count)
{
    const size_t vectorised = vector_part(count);
    auto sums = hn::Zero(whole);
    for (size_t k = 0; k < 2 * vectorised; k += hn::Lanes(whole)) {
        const auto value = hn::LoadU(whole, as_floats(values) + k);
        const auto square = hn::Mul(value, value);
        sums = hn::MulAdd(square, hn::Add(square, hn::Reverse2(whole, square)), sums);
    }
    float result = lane_sum(whole, sums);
    for (size_t k = vectorised; k < count; ++k) {
        result += std::norm(values[k]) * std::norm(values[k]);
    }
    return result;
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(measure);
HWY_EXPORT(correlate);
HWY_EXPORT(squared_distance);
HWY_EXPORT(fourth_power_sum);

vec::moments vec::measure(const cfloat* values, size_t count)
{
    moments result{};
    HWY_DYNAMIC_DISPATCH(measure)(values, count, result);
    return result;
}

cfloat vec::correlate(const cfloat* left, const cfloat* right, size_t count)
{
    cfloat result;
    HWY_DYNAMIC_DISPATCH(correlate)(left, right, count, result);
    return result;
}

float vec::squared_distance(const cfloat* left, const cfloat* right, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(squared_distance)(left, right, count);
}

float vec::fourth_power_sum(const cfloat* values, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(fourth_power_sum)(values, count);
}

} // namespace gr::postofdm::kernel
#endif
