// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/sample_loops.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/sample_loops.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t most_lanes = 16;
using float_tag = hn::CappedTag<float, most_lanes>;
using floats = hn::Vec<float_tag>;

/// Lets `change(index, real, imag)` alter each vector of samples. The last, partial vector runs
/// through the same instructions, padded with zeros, so that it rounds as the others do.
template <typename Change>
HWY_INLINE void change_samples(const cfloat* in, size_t count, cfloat* out, Change&& change)
{
    const float_tag d;
    const size_t lanes = hn::Lanes(d);
    cfloat padded[most_lanes];
    for (size_t i = 0; i < count; i += lanes) {
        const bool partial = count - i < lanes;
        if (partial) {
            std::copy(in + i, in + count, padded);
        }
        floats real;
        floats imag;
        hn::LoadInterleaved2(d, as_floats(partial ? padded : in + i), real, imag);
        change(i, real, imag);
        hn::StoreInterleaved2(real, imag, d, as_floats(partial ? padded : out + i));
        if (partial) {
            std::copy_n(padded, count - i, out + i);
        }
    }
}

void rotate_loop(const cfloat* in, const int32_t* phases, size_t count, cfloat* out)
{
    change_samples(in, count, out, [&](size_t i, floats& real, floats& imag) HWY_ATTR {
        const float_tag d;
        const auto phase = hn::ConvertTo(d, hn::LoadU(hn::RebindToSigned<float_tag>(), phases + i));
        const auto angle = hn::Mul(phase, hn::Set(d, static_cast<float>(2 * pi * 0x1p-32)));
        const auto cosine = hn::Cos(d, angle);
        const auto sine = hn::Sin(d, angle);
        const auto turned = hn::NegMulAdd(imag, sine, hn::Mul(real, cosine));
        imag = hn::MulAdd(real, sine, hn::Mul(imag, cosine));
        real = turned;
    });
}

size_t quantise_loop(const cfloat* in, float step, float levels, size_t count, cfloat* out)
{
    size_t clipped = 0;
    change_samples(in, count, out, [&](size_t /*i*/, floats& real, floats& imag) HWY_ATTR {
        const float_tag d;
        const auto convert = [&](floats& value) HWY_ATTR {
            const auto number = hn::IfThenZeroElse(hn::IsNaN(value), value);
            const auto nearest = hn::Round(hn::Div(number, hn::Set(d, step)));
            const auto code = hn::Clamp(nearest, hn::Set(d, -levels), hn::Set(d, levels - 1));
            value = hn::Mul(code, hn::Set(d, step));
            return hn::Ne(code, nearest);
        };
        clipped += hn::CountTrue(d, hn::Or(convert(real), convert(imag)));
    });
    return clipped;
}

void compress_loop(const cfloat* in, float saturation, float smoothness, size_t count, cfloat* out)
{
    change_samples(in, count, out, [&](size_t /*i*/, floats& real, floats& imag) HWY_ATTR {
        const float_tag d;
        const auto x = hn::Mul(real, hn::Set(d, 1 / saturation));
        const auto y = hn::Mul(imag, hn::Set(d, 1 / saturation));
        const auto power =
            hn::Clamp(hn::MulAdd(x, x, hn::Mul(y, y)), hn::Set(d, 1e-37F), hn::Set(d, 1e37F));
        // ln(1 + e^z) = max(z, 0) + ln(1 + e^-|z|), which cannot overflow.
        const auto z = hn::Mul(hn::Log(d, power), hn::Set(d, smoothness));
        const auto small = hn::Exp(d, hn::Neg(hn::Min(hn::Abs(z), hn::Set(d, 40.0F))));
        const auto knee = hn::Log(d, hn::Add(small, hn::Set(d, 1.0F)));
        const auto loss = hn::Add(hn::Max(z, hn::Zero(d)), knee);
        const auto gain = hn::Exp(d, hn::Mul(loss, hn::Set(d, -0.5F / smoothness)));
        real = hn::Mul(real, gain);
        imag = hn::Mul(imag, gain);
    });
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(rotate_loop);
HWY_EXPORT(quantise_loop);
HWY_EXPORT(compress_loop);

void rotate_samples(const cfloat* in, const int32_t* phases, size_t count, cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(rotate_loop)(in, phases, count, out);
}

size_t quantise_samples(const cfloat* in, float step, float levels, size_t count, cfloat* out)
{
    return HWY_DYNAMIC_DISPATCH(quantise_loop)(in, step, levels, count, out);
}

void compress_samples(const cfloat* in, float saturation, float smoothness, size_t count,
                      cfloat* out)
{
    HWY_DYNAMIC_DISPATCH(compress_loop)(in, saturation, smoothness, count, out);
}

} // namespace gr::postofdm::kernel
#endif
