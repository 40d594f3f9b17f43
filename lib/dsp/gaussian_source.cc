// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/gaussian_source.h>

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/gaussian_source.cc"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t most_lanes = 16;
using float_tag = hn::CappedTag<float, most_lanes>;
using word_tag = hn::RebindToUnsigned<float_tag>;
using words = hn::Vec<word_tag>;

template <int... rotations>
HWY_INLINE void threefry_rounds(words& a, words& b, uint32_t key_a, uint32_t key_b)
{
    ((a = hn::Add(a, b), b = hn::Xor(hn::RotateRight<32 - rotations>(b), a)), ...);
    a = hn::Add(a, hn::Set(word_tag(), key_a));
    b = hn::Add(b, hn::Set(word_tag(), key_b));
}

HWY_INLINE void threefry(words& a, words& b, uint64_t key)
{
    const auto k0 = static_cast<uint32_t>(key);
    const auto k1 = static_cast<uint32_t>(key >> 32);
    const uint32_t k2 = k0 ^ k1 ^ 0x1BD11BDA;
    a = hn::Add(a, hn::Set(word_tag(), k0));
    b = hn::Add(b, hn::Set(word_tag(), k1));
    threefry_rounds<13, 15, 26, 6>(a, b, k1, k2 + 1);
    threefry_rounds<17, 29, 16, 24>(a, b, k2, k0 + 2);
    threefry_rounds<13, 15, 26, 6>(a, b, k0, k1 + 3);
    threefry_rounds<17, 29, 16, 24>(a, b, k1, k2 + 4);
    threefry_rounds<13, 15, 26, 6>(a, b, k2, k0 + 5);
}

HWY_INLINE hn::Vec<float_tag> to_float(words values)
{
    return hn::ConvertTo(float_tag(), hn::BitCast(hn::RebindToSigned<float_tag>(), values));
}

void generate_gaussians(uint64_t key, uint64_t first, size_t count, float* out)
{
    const float_tag d;
    const word_tag du;
    const size_t lanes = hn::Lanes(d);
    constexpr size_t batch = 256;
    HWY_ALIGN float uniform[batch];
    HWY_ALIGN float angle[batch];
    HWY_ALIGN float values[2 * batch];

    // Short passes let the processor overlap the long dependency chains of successive vectors.
    for (size_t done = 0; done < count; done += batch) {
        const size_t size = std::min(batch, count - done);
        for (size_t i = 0; i < size; i += lanes) {
            const uint64_t counter = first + done + i;
            const words low = hn::Set(du, static_cast<uint32_t>(counter));
            words a = hn::Add(low, hn::Iota(du, 0));
            const words minus_carry = hn::VecFromMask(du, hn::Lt(a, low));
            words b = hn::Sub(hn::Set(du, static_cast<uint32_t>(counter >> 32)), minus_carry);
            threefry(a, b, key);

            // 40 bits go to the radius, since they set the tails, and 24 to the angle.
            const auto coarse = hn::Mul(to_float(hn::ShiftRight<16>(a)), hn::Set(d, 0x1p-16F));
            const words fine = hn::ShiftRight<8>(
                hn::Or(hn::ShiftLeft<16>(a), hn::ShiftRight<16>(hn::ShiftLeft<24>(b))));
            const auto centred = hn::Add(to_float(fine), hn::Set(d, 0.5F));
            hn::Store(hn::MulAdd(centred, hn::Set(d, 0x1p-40F), coarse), d, uniform + i);
            const auto step = hn::Set(d, static_cast<float>(2 * pi * 0x1p-24));
            hn::Store(hn::Mul(to_float(hn::ShiftRight<8>(b)), step), d, angle + i);
        }
        for (size_t i = 0; i < size; i += lanes) {
            hn::Store(hn::Sqrt(hn::Abs(hn::Log(d, hn::Load(d, uniform + i)))), d, uniform + i);
        }
        for (size_t i = 0; i < size; i += lanes) {
            const auto radius = hn::Load(d, uniform + i);
            const auto phase = hn::Load(d, angle + i);
            hn::StoreInterleaved2(hn::Mul(radius, hn::Cos(d, phase)),
                                  hn::Mul(radius, hn::Sin(d, phase)), d, values + 2 * i);
        }
        std::copy_n(values, 2 * size, out + 2 * done);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {
namespace {

/// SplitMix64's output function (Steele, Lea and Flood, 2014).
uint64_t scatter_bits(uint64_t value)
{
    value += 0x9E3779B97F4A7C15;
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
    value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
    return value ^ (value >> 31);
}

} // namespace

HWY_EXPORT(generate_gaussians);

gaussian_source::gaussian_source(uint64_t seed, uint64_t stream)
    : d_key(scatter_bits(scatter_bits(seed) ^ stream))
{
}

void gaussian_source::generate(uint64_t first, size_t count, cfloat* out) const
{
    HWY_DYNAMIC_DISPATCH(generate_gaussians)(d_key, first, count, as_floats(out));
}

} // namespace gr::postofdm::kernel
#endif
