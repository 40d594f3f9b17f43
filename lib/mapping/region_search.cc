// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/region_search.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/region_search.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

using candidate_tag = hn::CappedTag<float, candidate_lists::step>;
using candidates = hn::Vec<candidate_tag>;
using bit_tag = hn::CappedTag<float, 8>;
using run = candidate_lists::run;

constexpr float region_nats = sub_region_sigmas * sub_region_sigmas;
constexpr float log2_e = 1.44269504F;
/// exp(-region_nats)
constexpr float least_likelihood = 2.35e-6F;
/// If all candidates together are less likely, the noise is not as stated, and the region grows.
constexpr float suspect_likelihood = 2.5e-3F;

/// 2^x within 1e-4. It stops falling at 2^-60, so nothing becomes subnormal.
HWY_INLINE candidates quick_exp2(candidates x)
{
    const candidate_tag d;
    const hn::RebindToSigned<candidate_tag> di;
    const auto limited = hn::Max(x, hn::Set(d, -60));
    // Adding this rounds to a whole number, and leaves that in the low bits.
    const auto rounder = hn::Set(d, 3 << 22);
    const auto shifted = hn::Add(limited, rounder);
    const auto rest = hn::Sub(limited, hn::Sub(shifted, rounder));
    auto power = hn::MulAdd(rest, hn::Set(d, 0.0551716F), hn::Set(d, 0.2426112F));
    power = hn::MulAdd(power, rest, hn::Set(d, 0.6932610F));
    power = hn::MulAdd(power, rest, hn::Set(d, 0.9999281F));
    return hn::BitCast(
        d, hn::Add(hn::BitCast(di, power), hn::ShiftLeft<23>(hn::BitCast(di, shifted))));
}

/// ln(x) within 1e-4. It is exactly 0 at 1, and also where x is not finite.
template <class D>
HWY_INLINE hn::Vec<D> quick_log(D d, hn::Vec<D> x)
{
    const hn::RebindToSigned<D> di;
    const auto bits = hn::BitCast(di, x);
    const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::BitCast(di, hn::Set(d, 0.7071F))));
    const auto rest =
        hn::Sub(hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), hn::Set(d, 1));
    auto series = hn::MulAdd(rest, hn::Set(d, -0.2285115F), hn::Set(d, 0.358738F));
    series = hn::MulAdd(series, rest, hn::Set(d, -0.5024661F));
    series = hn::MulAdd(series, rest, hn::Set(d, 0.999351F));
    return hn::IfThenElseZero(
        hn::IsFinite(x),
        hn::MulAdd(hn::ConvertTo(d, exponent), hn::Set(d, 1 / log2_e), hn::Mul(series, rest)));
}

/// P1/P0 from the likelihood of a 1 and of both. The floor also hides the difference's rounding.
template <class D>
HWY_INLINE hn::Vec<D> odds_of(D d, hn::Vec<D> one, hn::Vec<D> total)
{
    const auto floor = hn::Set(d, least_likelihood);
    return hn::Div(hn::Max(one, floor), hn::Max(hn::Sub(total, one), floor));
}

/// One axis of a batch of cells, ready for measuring.
struct axis_places {
    /// The nearest to each cell within the constellation's square.
    alignas(64) float places[equalised_cells::most];
    /// In binary logarithms.
    alignas(64) float weights[equalised_cells::most];
    /// Twice the weighted way from a place to its cell.
    alignas(64) float pulls[equalised_cells::most];

    HWY_INLINE void fill(axis_evidence axis, size_t count, float extent)
    {
        const candidate_tag d;
        for (size_t index = 0; index < count; index += hn::Lanes(d)) {
            const auto value = hn::LoadU(d, axis.values + index);
            const auto place = hn::Clamp(value, hn::Set(d, -extent), hn::Set(d, extent));
            const auto weight = hn::Mul(hn::LoadU(d, axis.weights + index), hn::Set(d, log2_e));
            hn::Store(place, d, places + index);
            hn::Store(weight, d, weights + index);
            hn::Store(hn::Mul(hn::Add(weight, weight), hn::Sub(value, place)), d, pulls + index);
        }
    }
};

/// A batch of cells, and the candidates that each meets.
struct regions {
    HWY_INLINE regions(const cell_evidence& cells, float extent)
    {
        real.fill(cells.real, cells.count, extent);
        imag.fill(cells.imag, cells.count, extent);
    }

    HWY_INLINE weighted_place place(size_t cell) const
    {
        return {real.places[cell], imag.places[cell], real.weights[cell] * (1 / log2_e),
                imag.weights[cell] * (1 / log2_e)};
    }

    axis_places real;
    axis_places imag;
    run taken[equalised_cells::most];
};

/// The binary logarithm of x's likelihood along one axis, over that of a place, plus `rest`.
HWY_INLINE candidates axis_term(candidates x, candidates place, candidates weight, candidates pull,
                                candidates rest)
{
    const auto offset = hn::Sub(x, place);
    return hn::MulAdd(offset, hn::NegMulAdd(weight, offset, pull), rest);
}

/**
 * Stores the binary logarithms of the likelihoods of a region's candidates. They are relative to
 * that of its place, which keeps them precise for cells far from all points.
 */
HWY_INLINE void measure(const candidate_lists& lists, const regions& batch, size_t cell,
                        float* HWY_RESTRICT logarithms)
{
    const candidate_tag d;
    const auto term_of = [&](const axis_places& axis, const float* coordinates) HWY_ATTR {
        const auto place = hn::Set(d, axis.places[cell]);
        const auto weight = hn::Set(d, axis.weights[cell]);
        const auto pull = hn::Set(d, axis.pulls[cell]);
        return [=](size_t entry, candidates rest) HWY_ATTR {
            return axis_term(hn::LoadU(d, coordinates + entry), place, weight, pull, rest);
        };
    };
    const auto real = term_of(batch.real, lists.real.data());
    const auto imag = term_of(batch.imag, lists.imag.data());
    const float* const weights = lists.weights.data();
    const auto [first, count] = batch.taken[cell];
    for (size_t entry = first; entry < first + count; entry += hn::Lanes(d)) {
        hn::Store(real(entry, imag(entry, hn::LoadU(d, weights + entry))), d, logarithms);
        logarithms += hn::Lanes(d);
    }
}

/// Turns logarithms into likelihoods, in units of 2^`unit`.
HWY_INLINE void exponentiate(float* values, size_t count, float unit)
{
    const candidate_tag d;
    for (size_t index = 0; index < count; index += hn::Lanes(d)) {
        hn::Store(quick_exp2(hn::Sub(hn::Load(d, values + index), hn::Set(d, unit))), d,
                  values + index);
    }
}

/// The likelihood of a 1, for a vector of bits whose shares are in the rows of `shares`.
HWY_INLINE hn::Vec<bit_tag> sum_ones(const float* shares, const uint16_t* rows,
                                     const float* likelihoods, size_t count)
{
    const bit_tag d;
    const auto add = [&](size_t index, hn::Vec<bit_tag> sum) HWY_ATTR {
        return hn::MulAdd(hn::Set(d, likelihoods[index]), hn::Load(d, shares + rows[index]), sum);
    };
    auto first = hn::Zero(d);
    auto second = hn::Zero(d);
    auto third = hn::Zero(d);
    auto fourth = hn::Zero(d);
    for (size_t start = 0; start < count; start += candidate_lists::step) {
        for (size_t index = 0; index < candidate_lists::step; index += 4) {
            first = add(start + index, first);
            second = add(start + index + 1, second);
            third = add(start + index + 2, third);
            fourth = add(start + index + 3, fourth);
        }
    }
    return hn::Add(hn::Add(first, second), hn::Add(third, fourth));
}

/// A cell's likelihood of a 1 in each bit, and that of all its candidates, lane by lane.
struct alignas(32) cell_sums {
    float ones[constellation::max_bits_per_cell];
    float partial_totals[8];

    HWY_INLINE void add_up(const candidate_lists& lists, run taken, const float* likelihoods)
    {
        const bit_tag d;
        for (size_t bit = 0; bit < lists.bits_per_cell; bit += hn::Lanes(d)) {
            hn::Store(sum_ones(lists.shares.data() + bit, lists.rows.data() + taken.first,
                               likelihoods, taken.count),
                      d, ones + bit);
        }
        auto sum = hn::Zero(d);
        for (size_t index = 0; index < taken.count; index += 2 * hn::Lanes(d)) {
            sum = hn::Add(sum, hn::Add(hn::Load(d, likelihoods + index),
                                       hn::Load(d, likelihoods + index + hn::Lanes(d))));
        }
        hn::Store(sum, d, partial_totals);
    }

    /// In every lane.
    HWY_INLINE hn::Vec<bit_tag> total() const
    {
        return hn::SumOfLanes(bit_tag(), hn::Load(bit_tag(), partial_totals));
    }
};

/// Sums a region that reaches as far beyond its best candidate as it usually does from the cell.
template <typename Lists>
HWY_NOINLINE void search_further(const Lists& lists, regions& batch, size_t cell, float* scratch,
                                 cell_sums& sums)
{
    run& taken = batch.taken[cell];
    const auto best = [&]() HWY_ATTR {
        measure(lists, batch, cell, scratch);
        return *std::max_element(scratch, scratch + taken.count);
    };
    const float reach = region_nats - best() / log2_e;
    if (reach > 0) {
        taken = lists.at(lists.locate(batch.place(cell), reach));
    }
    exponentiate(scratch, taken.count, best());
    sums.add_up(lists, taken, scratch);
}

/**
 * Sums the regions at `indices`. Within a cell each step waits for the one before, so many cells
 * take a step before any takes the next.
 */
HWY_INLINE void sum_regions(const candidate_lists& lists, const regions& batch,
                            const uint8_t* indices, size_t count, float* scratch, cell_sums* sums)
{
    for (size_t measured = 0, summed = 0; summed < count;) {
        size_t used = 0;
        for (; measured < count && used < region_batch; ++measured) {
            const run taken = batch.taken[indices[measured]];
            hwy::Prefetch(lists.rows.data() + taken.first);
            measure(lists, batch, indices[measured], scratch + used);
            used += taken.count;
        }
        exponentiate(scratch, used, 0);
        for (const float* likelihoods = scratch; summed < measured; ++summed) {
            const run taken = batch.taken[indices[summed]];
            sums[indices[summed]].add_up(lists, taken, likelihoods);
            likelihoods += taken.count;
        }
    }
}

/// With a single step of candidates there is nothing to choose, and a cell in each lane is faster.
size_t search_few(const candidate_lists& lists, float extent, const cell_evidence& cells,
                  float* llr)
{
    const candidate_tag d;
    constexpr size_t step = candidate_lists::step;
    const size_t bits = lists.bits_per_cell;
    const regions batch(cells, extent);
    for (size_t first = 0; first < cells.count; first += hn::Lanes(d)) {
        const auto term = [&](const axis_places& axis, float x, candidates rest) HWY_ATTR {
            return axis_term(hn::Set(d, x), hn::Load(d, axis.places + first),
                             hn::Load(d, axis.weights + first), hn::Load(d, axis.pulls + first),
                             rest);
        };
        alignas(64) float values[step][step];
        auto best = hn::Set(d, -INFINITY);
        for (size_t entry = 0; entry < step; ++entry) {
            const auto logarithm =
                term(batch.real, lists.real[entry],
                     term(batch.imag, lists.imag[entry], hn::Set(d, lists.weights[entry])));
            hn::Store(logarithm, d, values[entry]);
            best = hn::Max(best, logarithm);
        }
        auto total = hn::Zero(d);
        for (float* value : values) {
            const auto likelihood = quick_exp2(hn::Sub(hn::Load(d, value), best));
            hn::Store(likelihood, d, value);
            total = hn::Add(total, likelihood);
        }
        const auto is_heard = hn::Gt(hn::Add(hn::Load(d, batch.real.weights + first),
                                             hn::Load(d, batch.imag.weights + first)),
                                     hn::Zero(d));
        alignas(64) float by_bit[constellation::max_bits_per_cell][step];
        for (size_t bit = 0; bit < bits; ++bit) {
            auto one = hn::Zero(d);
            for (size_t entry = 0; entry < step; ++entry) {
                one = hn::MulAdd(hn::Load(d, values[entry]),
                                 hn::Set(d, lists.shares[lists.rows[entry] + bit]), one);
            }
            hn::Store(hn::IfThenElseZero(is_heard, quick_log(d, odds_of(d, one, total))), d,
                      by_bit[bit]);
        }
        for (size_t lane = 0; lane < std::min(hn::Lanes(d), cells.count - first); ++lane) {
            for (size_t bit = 0; bit < bits; ++bit) {
                *llr++ = by_bit[bit][lane];
            }
        }
    }
    return cells.count * step;
}

template <typename Lists>
size_t search_regions(const Lists& lists, const cell_evidence& cells, float* scratch, float* llr)
{
    if (lists.whole.count == candidate_lists::step) {
        return search_few(lists, lists.extent, cells, llr);
    }
    const bit_tag d;
    constexpr size_t most = equalised_cells::most;
    constexpr size_t queues = 8;
    const size_t bits = lists.bits_per_cell;

    regions batch(cells, lists.extent);
    decltype(lists.locate({}, 0)) locations[most];
    for (size_t index = 0; index < cells.count; ++index) {
        locations[index] = lists.locate(batch.place(index), region_nats);
    }

    // Cells queue by the size of their regions, so that the processor foresees where loops end.
    uint8_t queued[queues][most];
    size_t lengths[queues]{};
    static_assert(most <= 256);
    for (size_t index = 0; index < cells.count; ++index) {
        const bool is_heard = batch.real.weights[index] + batch.imag.weights[index] > 0;
        const run taken = is_heard ? lists.at(locations[index]) : run{0, 0};
        batch.taken[index] = taken;
        const size_t queue = std::min(taken.count / candidate_lists::step, queues - 1);
        queued[queue][lengths[queue]++] = index;
    }

    cell_sums sums[most];
    for (size_t queue = 0; queue < queues; ++queue) {
        sum_regions(lists, batch, queued[queue], lengths[queue], scratch, sums);
    }

    // Each cell's odds overwrite the unused end of those before.
    float odds[(most + 1) * constellation::max_bits_per_cell];
    size_t distances = 0;
    for (size_t index = 0; index < cells.count; ++index) {
        auto total = sums[index].total();
        if (!(hn::GetLane(total) > suspect_likelihood) && batch.taken[index].count > 0) {
            search_further(lists, batch, index, scratch, sums[index]);
            total = sums[index].total();
        }
        distances += batch.taken[index].count;
        for (size_t bit = 0; bit < bits; bit += hn::Lanes(d)) {
            hn::StoreU(odds_of(d, hn::Load(d, sums[index].ones + bit), total), d,
                       odds + index * bits + bit);
        }
    }
    for_lanes(cells.count * bits, [&](auto tag, size_t index) HWY_ATTR {
        hn::StoreU(quick_log(tag, hn::LoadU(tag, odds + index)), tag, llr + index);
    });
    return distances;
}

size_t search_boxes(const box_lists& lists, const cell_evidence& cells, float* scratch, float* llr)
{
    return search_regions(lists, cells, scratch, llr);
}

size_t search_strips(const strip_lists& lists, const cell_evidence& cells, float* scratch,
                     float* llr)
{
    return search_regions(lists, cells, scratch, llr);
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(search_boxes);
HWY_EXPORT(search_strips);

template <>
size_t region_search<box_lists>::demap(const cell_evidence& cells, float* llr)
{
    return HWY_DYNAMIC_DISPATCH(search_boxes)(d_lists, cells, d_scratch.data(), llr);
}

template <>
size_t region_search<strip_lists>::demap(const cell_evidence& cells, float* llr)
{
    return HWY_DYNAMIC_DISPATCH(search_strips)(d_lists, cells, d_scratch.data(), llr);
}

} // namespace gr::postofdm::kernel
#endif
