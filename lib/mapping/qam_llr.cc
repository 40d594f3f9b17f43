// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapping/qam.h>

#include "mapping/llr_limits.h"

#include <gnuradio/postofdm/dsp/require.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/qam_llr.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t max_lanes = 16;
using rail_tag = hn::CappedTag<float, max_lanes>;
using rail_vector = hn::Vec<rail_tag>;

/**
 * The LLR of the sign of `x`, for levels at +-1, +-3 ... +-(2 Levels - 1), and then the fold that
 * makes the next Gray bit a sign. If the nearest level is 2n - 1, the squared distances to it and
 * to -1 differ by 4 n (|x| - n + 1), and no other n gives more.
 */
template <int Levels>
HWY_INLINE rail_vector take_sign(rail_vector& x, rail_vector weight)
{
    const rail_tag d;
    const auto magnitude = hn::Abs(x);
    auto margin = magnitude;
    for (int n = 2; n <= Levels; ++n) {
        margin = hn::Max(margin, hn::MulSub(magnitude, hn::Set(d, n), hn::Set(d, n * (n - 1))));
    }
    const auto llr = hn::Mul(hn::CopySignToAbs(margin, x), weight);
    x = hn::Sub(hn::Set(d, Levels), magnitude);
    return hn::IfThenElseZero(hn::IsFinite(llr), llr);
}

/// One vector of rails: the real and imaginary parts of half as many cells.
template <int RailBits>
HWY_INLINE void demap_rails(const float* rails, const float* noise_var, float* llr)
{
    const rail_tag d;
    const hn::RebindToSigned<rail_tag> di;
    constexpr int levels = 1 << (RailBits - 1);
    constexpr float unit_power = 1.5F / (4 * levels * levels - 1);

    const auto cell_of_rail = hn::IndicesFromVec(d, hn::ShiftRight<1>(hn::Iota(di, 0)));
    const auto noise = hn::TableLookupLanes(
        hn::ZeroExtendVector(d, hn::LoadU(hn::Half<rail_tag>(), noise_var)), cell_of_rail);
    const auto received = hn::LoadU(d, rails);
    const auto both_rails = hn::Add(received, hn::Reverse2(d, received));
    const auto usable = hn::And(hn::Ge(noise, hn::Zero(d)), hn::IsFinite(both_rails));
    const auto weight = hn::IfThenElseZero(
        usable, hn::Div(hn::Set(d, 4 * unit_power), hn::Max(noise, hn::Set(d, least_noise_var))));

    auto x = hn::Mul(received, hn::Set(d, 1 / std::sqrt(unit_power)));
    const auto first = take_sign<levels>(x, weight);
    if constexpr (RailBits == 1) {
        hn::StoreU(first, d, llr);
    } else if constexpr (RailBits == 2) {
        hn::StoreInterleaved2(first, take_sign<1>(x, weight), d, llr);
    } else if constexpr (RailBits == 3) {
        const auto second = take_sign<2>(x, weight);
        hn::StoreInterleaved3(first, second, take_sign<1>(x, weight), d, llr);
    } else {
        const auto second = take_sign<4>(x, weight);
        const auto third = take_sign<2>(x, weight);
        hn::StoreInterleaved4(first, second, third, take_sign<1>(x, weight), d, llr);
    }
}

template <int RailBits>
void demap_square(const float* rails, const float* noise_var, size_t count, float* llr)
{
    constexpr size_t bits = 2 * RailBits;
    const size_t step = hn::Lanes(rail_tag()) / 2;
    size_t cell = 0;
    for (; cell + step <= count; cell += step) {
        demap_rails<RailBits>(rails + 2 * cell, noise_var + cell, llr + bits * cell);
    }
    const size_t rest = count - cell;
    float last_rails[max_lanes] = {};
    float last_noise_var[max_lanes] = {};
    float last_llr[max_lanes * RailBits];
    std::copy_n(rails + 2 * cell, 2 * rest, last_rails);
    std::copy_n(noise_var + cell, rest, last_noise_var);
    demap_rails<RailBits>(last_rails, last_noise_var, last_llr);
    std::copy_n(last_llr, bits * rest, llr + bits * cell);
}

void demap_qam(const float* rails, const float* noise_var, size_t count, unsigned bits, float* llr)
{
    switch (bits) {
    case 2:
        return demap_square<1>(rails, noise_var, count, llr);
    case 4:
        return demap_square<2>(rails, noise_var, count, llr);
    case 6:
        return demap_square<3>(rails, noise_var, count, llr);
    case 8:
        return demap_square<4>(rails, noise_var, count, llr);
    default:
        require(false, "bits_per_cell", bits, "2, 4, 6 or 8");
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(demap_qam);

void qam_llr(const cfloat* cells, const float* noise_var, size_t count, unsigned bits_per_cell,
             float* llr)
{
    HWY_DYNAMIC_DISPATCH(demap_qam)(as_floats(cells), noise_var, count, bits_per_cell, llr);
}

} // namespace gr::postofdm::kernel
#endif
