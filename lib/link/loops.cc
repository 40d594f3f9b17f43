// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/loops.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "link/loops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

// Callers pad their counts to whole blocks, so no loop here has a remainder.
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

void summed_coherence(const float* planes, const float* softening, size_t count, cfloat& result)
{
    const float* powers = planes + 2 * count;
    auto total = hn::Zero(d);
    for (size_t k = 0; k < count; k += hn::Lanes(d)) {
        total = hn::MulAdd(hn::LoadU(d, softening + k), hn::LoadU(d, powers + k), total);
    }
    const auto floor = hn::Set(d, lane_sum(d, total) + 1e-30F);
    auto real = hn::Zero(d);
    auto imag = hn::Zero(d);
    for (size_t k = 0; k < count; k += hn::Lanes(d)) {
        const auto weight = hn::Div(hn::Set(d, 1.0F), hn::Add(hn::LoadU(d, powers + k), floor));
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

HWY_EXPORT(lag_products);
HWY_EXPORT(summed_coherence);
HWY_EXPORT(weigh_block);

void loops::lag_products(float* planes, const cfloat* later, const cfloat* earlier, size_t count)
{
    HWY_DYNAMIC_DISPATCH(lag_products)(planes, as_floats(later), as_floats(earlier), count);
}

cfloat loops::summed_coherence(const float* planes, const float* softening, size_t count)
{
    cfloat result;
    HWY_DYNAMIC_DISPATCH(summed_coherence)(planes, softening, count, result);
    return result;
}

void loops::weigh_block(cfloat* out, const cfloat* values, const float* weights, size_t inputs)
{
    HWY_DYNAMIC_DISPATCH(weigh_block)(as_floats(out), as_floats(values), weights, inputs);
}

} // namespace gr::postofdm::kernel
#endif
