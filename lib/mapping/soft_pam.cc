// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapping/soft_pam.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/mapping/qam.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/soft_pam.cc"
#include <hwy/foreach_target.h>

#include "dsp/log_sum-inl.h"

#include <hwy/contrib/math/math-inl.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

constexpr size_t most_lanes = 16;
using symbol_tag = hn::CappedTag<float, most_lanes>;
using symbol_vector = hn::Vec<symbol_tag>;
constexpr size_t slot = HWY_MIN(most_lanes, HWY_LANES(float));

/// Reads and writes one vector of symbols, which at the end of an array may be partly empty.
struct symbol_window {
    size_t first;
    size_t count;

    HWY_INLINE symbol_vector load(const float* values) const
    {
        if (count == hn::Lanes(symbol_tag())) {
            return hn::LoadU(symbol_tag(), values + first);
        }
        float padded[slot];
        std::fill_n(padded, slot, 1.0F);
        std::copy_n(values + first, count, padded);
        return hn::LoadU(symbol_tag(), padded);
    }

    HWY_INLINE void store(symbol_vector vector, float* values) const
    {
        if (count == hn::Lanes(symbol_tag())) {
            return hn::StoreU(vector, symbol_tag(), values + first);
        }
        float padded[slot];
        hn::StoreU(vector, symbol_tag(), padded);
        std::copy_n(padded, count, values + first);
    }
};

/// The logarithm of each level's probability, up to a constant.
HWY_INLINE void weigh_levels(const soft_pam& pam, unsigned bits, symbol_window window,
                             pam_evidence evidence, bit_planes<const float> priors, float* weights)
{
    const symbol_tag d;
    hn::Store(hn::Zero(d), d, weights);
    for (unsigned place = 0; place < bits; ++place) {
        const auto prior = window.load(priors.values + (bits - 1 - place) * priors.stride);
        for (size_t label = 0; label < size_t{1} << place; ++label) {
            const auto rest = hn::Load(d, weights + label * slot);
            hn::Store(hn::Add(rest, hn::Min(prior, hn::Zero(d))), d,
                      weights + (label | 1 << place) * slot);
            hn::Store(hn::Sub(rest, hn::Max(prior, hn::Zero(d))), d, weights + label * slot);
        }
    }
    if (evidence.estimates == nullptr) {
        return;
    }
    const auto estimate = window.load(evidence.estimates);
    const auto factor = hn::Div(hn::Set(d, -0.5F), window.load(evidence.errors));
    for (size_t label = 0; label < size_t{1} << bits; ++label) {
        const auto distance = hn::Sub(estimate, hn::Set(d, pam.level(label)));
        float* const weight = weights + label * slot;
        hn::Store(hn::MulAdd(hn::Mul(distance, factor), distance, hn::Load(d, weight)), d, weight);
    }
}

template <bool Exact>
void demap_with(const soft_pam& pam, pam_evidence evidence, bit_planes<const float> priors,
                size_t count, bit_planes<float> llr)
{
    const symbol_tag d;
    const unsigned bits = pam.bits();
    alignas(64) float weights[slot << soft_pam::most_bits];
    const auto weight = [&](size_t label) HWY_ATTR { return hn::Load(d, weights + label * slot); };
    for (size_t first = 0; first < count; first += hn::Lanes(d)) {
        const symbol_window window{first, std::min(hn::Lanes(d), count - first)};
        weigh_levels(pam, bits, window, evidence, priors, weights);
        // Once the highest bit is settled, it is summed out, which halves the labels.
        for (unsigned bit = 0; bit < bits; ++bit) {
            const size_t half = size_t{1} << (bits - 1 - bit);
            auto zero = weight(0);
            auto one = weight(half);
            for (size_t label = 1; label < half; ++label) {
                zero = log_sum<Exact>(d, zero, weight(label));
                one = log_sum<Exact>(d, one, weight(half + label));
            }
            const auto prior = window.load(priors.values + bit * priors.stride);
            window.store(hn::Sub(hn::Sub(one, zero), prior), llr.values + bit * llr.stride);
            for (size_t label = 0; label < half && half > 1; ++label) {
                hn::Store(log_sum<Exact>(d, weight(label), weight(half + label)), d,
                          weights + label * slot);
            }
        }
    }
}

void demap_levels(const soft_pam& pam, pam_evidence evidence, bit_planes<const float> priors,
                  size_t count, bit_planes<float> llr)
{
    (pam.is_exact() ? demap_with<true> : demap_with<false>)(pam, evidence, priors, count, llr);
}

void level_moments(const soft_pam& pam, pam_evidence evidence, bit_planes<const float> priors,
                   size_t count, float* means, float* variances)
{
    const symbol_tag d;
    const size_t levels = size_t{1} << pam.bits();
    // Less likely levels are raised to this: they still vanish, but nothing becomes subnormal.
    const auto negligible = hn::Set(d, -25.0F);
    alignas(64) float weights[slot << soft_pam::most_bits];
    for (size_t first = 0; first < count; first += hn::Lanes(d)) {
        const symbol_window window{first, std::min(hn::Lanes(d), count - first)};
        weigh_levels(pam, pam.bits(), window, evidence, priors, weights);
        auto best = hn::Load(d, weights);
        for (size_t label = 1; label < levels; ++label) {
            best = hn::Max(best, hn::Load(d, weights + label * slot));
        }
        auto total = hn::Zero(d);
        auto sum = hn::Zero(d);
        auto squares = hn::Zero(d);
        for (size_t label = 0; label < levels; ++label) {
            const auto weight = hn::Sub(hn::Load(d, weights + label * slot), best);
            const auto chance = hn::Exp(d, hn::Max(weight, negligible));
            const float level = pam.level(label);
            total = hn::Add(total, chance);
            sum = hn::MulAdd(chance, hn::Set(d, level), sum);
            squares = hn::MulAdd(chance, hn::Set(d, level * level), squares);
        }
        const auto scale = hn::Div(hn::Set(d, 1.0F), total);
        const auto mean = hn::Mul(sum, scale);
        window.store(mean, means);
        window.store(hn::ZeroIfNegative(hn::NegMulAdd(mean, mean, hn::Mul(squares, scale))),
                     variances);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(demap_levels);
HWY_EXPORT(level_moments);

soft_pam::soft_pam(unsigned bits_per_cell, bool exact) : d_bits(bits_per_cell / 2), d_exact(exact)
{
    require(bits_per_cell % 2 == 0 && d_bits >= 1 && d_bits <= most_bits, "bits_per_cell",
            bits_per_cell, "2, 4, 6 or 8");
    const std::vector<cfloat> points = qam_points(bits_per_cell);
    for (size_t label = 0; label < size_t{1} << d_bits; ++label) {
        d_levels[label] = points[label].imag();
    }
}

void soft_pam::demap(pam_evidence evidence, bit_planes<const float> priors, size_t count,
                     bit_planes<float> llr) const
{
    HWY_DYNAMIC_DISPATCH(demap_levels)(*this, evidence, priors, count, llr);
}

void soft_pam::moments(pam_evidence evidence, bit_planes<const float> priors, size_t count,
                       float* means, float* variances) const
{
    HWY_DYNAMIC_DISPATCH(level_moments)(*this, evidence, priors, count, means, variances);
}

} // namespace gr::postofdm::kernel
#endif
