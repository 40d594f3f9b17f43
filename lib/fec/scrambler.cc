// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/scrambler.h>

#include <gnuradio/postofdm/dsp/require.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/scrambler.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

void flip_signs(float* values, const uint8_t* flips, size_t count)
{
    const hn::ScalableTag<float> d;
    const hn::RebindToUnsigned<decltype(d)> du;
    const hn::Rebind<uint8_t, decltype(d)> d8;
    size_t n = 0;
    for (; n + hn::Lanes(d) <= count; n += hn::Lanes(d)) {
        const auto signs = hn::ShiftLeft<31>(hn::PromoteTo(du, hn::LoadU(d8, flips + n)));
        hn::StoreU(hn::Xor(hn::LoadU(d, values + n), hn::BitCast(d, signs)), d, values + n);
    }
    for (; n < count; ++n) {
        values[n] = flips[n] != 0 ? -values[n] : values[n];
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(flip_signs);

scrambler::scrambler(size_t max_bits, uint32_t seed) : d_sequence(max_bits)
{
    constexpr size_t long_lag = 23;
    constexpr size_t short_lag = 18;
    require_range("seed", seed, 1, largest_seed);
    for (size_t n = 0; n < max_bits; ++n) {
        d_sequence[n] = n < long_lag ? (seed >> (long_lag - 1 - n)) & 1
                                     : d_sequence[n - short_lag] ^ d_sequence[n - long_lag];
    }
}

void scrambler::scramble(uint8_t* bits, size_t count) const
{
    require_range("count", count, 0, d_sequence.size());
    const uint8_t* const sequence = d_sequence.data();
    for (size_t n = 0; n < count; ++n) {
        bits[n] ^= sequence[n];
    }
}

void scrambler::descramble(float* llr, size_t count) const
{
    require_range("count", count, 0, d_sequence.size());
    HWY_DYNAMIC_DISPATCH(flip_signs)(llr, d_sequence.data(), count);
}

} // namespace gr::postofdm::kernel
#endif
