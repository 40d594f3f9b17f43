// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/filter_loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/filter_loops.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::CappedTag<float, loop_overrun / 2>;

void weighted_sum_loop(const float* in, const weighted_offset* terms, size_t term_count,
                       size_t floats, float* out)
{
    const float_tag d;
    const size_t lanes = hn::Lanes(d);
    for (size_t i = 0; i < floats; i += 4 * lanes) {
        auto sum0 = hn::Zero(d);
        auto sum1 = sum0;
        auto sum2 = sum0;
        auto sum3 = sum0;
        for (size_t k = 0; k < term_count; ++k) {
            const float* values = in + i + 2 * terms[k].offset;
            const auto weight = hn::Set(d, terms[k].weight);
            sum0 = hn::MulAdd(weight, hn::LoadU(d, values), sum0);
            sum1 = hn::MulAdd(weight, hn::LoadU(d, values + lanes), sum1);
            sum2 = hn::MulAdd(weight, hn::LoadU(d, values + 2 * lanes), sum2);
            sum3 = hn::MulAdd(weight, hn::LoadU(d, values + 3 * lanes), sum3);
        }
        hn::StoreU(sum0, d, out + i);
        hn::StoreU(sum1, d, out + i + lanes);
        hn::StoreU(sum2, d, out + i + 2 * lanes);
        hn::StoreU(sum3, d, out + i + 3 * lanes);
    }
}

void mix_paths_loop(const cfloat* rows, size_t stride, size_t paths, const gain_ramp& gains,
                    size_t count, cfloat* out)
{
    const float_tag d;
    const auto signs = hn::OddEven(hn::Set(d, 1.0F), hn::Set(d, -1.0F));
    const auto lane_sample = hn::Mul(hn::DupEven(hn::Iota(d, 0)), hn::Set(d, 0.5F));
    for (size_t i = 0; i < count; i += hn::Lanes(d) / 2) {
        auto from_real = hn::Zero(d);
        auto from_imag = from_real;
        auto to_real = from_real;
        auto to_imag = from_real;
        for (size_t p = 0; p < paths; ++p) {
            const auto values = hn::LoadU(d, as_floats(rows + p * stride + i));
            from_real = hn::MulAdd(hn::Set(d, gains.from[p].real()), values, from_real);
            from_imag = hn::MulAdd(hn::Set(d, gains.from[p].imag()), values, from_imag);
            to_real = hn::MulAdd(hn::Set(d, gains.to[p].real()), values, to_real);
            to_imag = hn::MulAdd(hn::Set(d, gains.to[p].imag()), values, to_imag);
        }
        const auto from = hn::MulAdd(signs, hn::Reverse2(d, from_imag), from_real);
        const auto to = hn::MulAdd(signs, hn::Reverse2(d, to_imag), to_real);
        const auto sample = hn::Add(lane_sample, hn::Set(d, static_cast<float>(gains.first + i)));
        const auto way = hn::Mul(sample, hn::Set(d, gains.step));
        hn::StoreU(hn::MulAdd(way, hn::Sub(to, from), from), d, as_floats(out + i));
    }
}

cfloat blended_dot_loop(const float* samples, const float* weights, size_t floats, float blend)
{
    const float_tag d;
    const auto zero = hn::Zero(d);
    auto sum = zero;
    for (size_t i = 0; i < floats; i += hn::Lanes(d)) {
        const auto row = hn::LoadU(d, weights + i);
        const auto slope = hn::Sub(hn::LoadU(d, weights + floats + i), row);
        sum = hn::MulAdd(hn::MulAdd(hn::Set(d, blend), slope, row), hn::LoadU(d, samples + i), sum);
    }
    return {hn::GetLane(hn::SumOfLanes(d, hn::OddEven(zero, sum))),
            hn::GetLane(hn::SumOfLanes(d, hn::OddEven(sum, zero)))};
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(weighted_sum_loop);
HWY_EXPORT(mix_paths_loop);
HWY_EXPORT(blended_dot_loop);

void weighted_sum(const cfloat* in, const std::vector<weighted_offset>& terms, size_t count,
                  cfloat* out)
{
    const auto loop = HWY_DYNAMIC_DISPATCH(weighted_sum_loop);
    loop(as_floats(in), terms.data(), terms.size(), 2 * count, as_floats(out));
}

void mix_paths(const cfloat* rows, size_t stride, size_t paths, const gain_ramp& gains,
               size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(mix_paths_loop)(rows, stride, paths, gains, count, out);
}

cfloat blended_dot(const cfloat* samples, const float* weights, size_t taps, float blend)
{
    return HWY_DYNAMIC_DISPATCH(blended_dot_loop)(as_floats(samples), weights, 2 * taps, blend);
}

} // namespace gr::postofdm::kernel
#endif
