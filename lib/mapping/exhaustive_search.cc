// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/exhaustive_search.h"

#include "mapping/label_axes.h"
#include "mapping/llr_limits.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/exhaustive_search.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <algorithm>
#include <cmath>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t max_lanes = exhaustive_search::max_lanes;
using cell_tag = hn::CappedTag<float, max_lanes>;
using cell_vector = hn::Vec<cell_tag>;

/// The floats that one vector takes in the scratch memory.
constexpr size_t slot = HWY_MIN(max_lanes, HWY_LANES(float));

/// Likelihoods stored as their logarithms, with the largest standing for a sum.
struct max_log_likelihood {
    static constexpr size_t width = slot;
    static constexpr float per_nat = 1;

    static HWY_INLINE void sum(const float* terms, size_t stride, size_t count, float* to)
    {
        const cell_tag d;
        auto even = hn::Load(d, terms);
        auto odd = hn::Load(d, terms + stride);
        for (size_t i = 2; i < count; i += 2) {
            even = hn::Max(even, hn::Load(d, terms + i * stride));
            odd = hn::Max(odd, hn::Load(d, terms + (i + 1) * stride));
        }
        hn::Store(hn::Max(even, odd), d, to);
    }

    static HWY_INLINE cell_vector log_ratio(const float* one, const float* zero)
    {
        return hn::Sub(hn::Load(cell_tag(), one), hn::Load(cell_tag(), zero));
    }
};

/**
 * Likelihoods stored as a whole binary exponent and a mantissa, each in a float. They cannot
 * underflow, so LLRs are exact at any SNR with a single exponential for each point.
 */
struct exact_likelihood {
    static constexpr size_t width = 2 * slot;
    static constexpr float ln2 = 0.69314718056F;
    static constexpr float per_nat = 1 / ln2;

    /// 2^x within 2e-7, for |x| <= 1/2.
    static HWY_INLINE cell_vector mantissa_of(cell_vector x)
    {
        const cell_tag d;
        auto power = hn::MulAdd(x, hn::Set(d, 0.0013276487F), hn::Set(d, 0.0096755467F));
        power = hn::MulAdd(power, x, hn::Set(d, 0.055507133F));
        power = hn::MulAdd(power, x, hn::Set(d, 0.2402212F));
        power = hn::MulAdd(power, x, hn::Set(d, 0.69314697F));
        return hn::MulAdd(power, x, hn::Set(d, 1.0000001F));
    }

    /// 2^(exponent - largest), for whole numbers.
    static HWY_INLINE cell_vector scale(cell_vector exponent, cell_vector largest)
    {
        const cell_tag d;
        const hn::RebindToUnsigned<cell_tag> du;
        // Smaller terms are raised to this: they still vanish in a sum, but are not subnormal.
        const auto shift = hn::Max(hn::Sub(exponent, largest), hn::Set(d, -64));
        // Adding this leaves the biased exponent of 2^n in the low bits of the float.
        const auto biased = hn::Add(shift, hn::Set(d, (1 << 23) + 127));
        return hn::BitCast(d, hn::ShiftLeft<23>(hn::BitCast(du, biased)));
    }

    static HWY_INLINE void sum(const float* terms, size_t stride, size_t count, float* to)
    {
        const cell_tag d;
        max_log_likelihood::sum(terms, stride, count, to);
        const auto exponent = hn::Load(d, to);
        auto mantissa = hn::Zero(d);
        for (const float* term = terms; term != terms + count * stride; term += stride) {
            mantissa =
                hn::MulAdd(hn::Load(d, term + slot), scale(hn::Load(d, term), exponent), mantissa);
        }
        hn::Store(mantissa, d, to + slot);
    }

    static HWY_INLINE cell_vector log_ratio(const float* one, const float* zero)
    {
        const cell_tag d;
        const auto mantissas = hn::Div(hn::Load(d, one + slot), hn::Load(d, zero + slot));
        return hn::MulAdd(max_log_likelihood::log_ratio(one, zero), hn::Set(d, ln2),
                          hn::Log(d, mantissas));
    }
};

/**
 * One vector of LLRs for each bit, from the likelihoods of all labels. Seen as a matrix, their row
 * sums settle the high bits and their column sums the low ones, so each is added only twice.
 * The memory from `spare` on is overwritten.
 */
template <typename Likelihood>
void marginalise(const float* labels, unsigned bits, float* spare, float* llr)
{
    constexpr size_t width = Likelihood::width;
    if (bits == 1) {
        const auto ratio = Likelihood::log_ratio(labels + width, labels);
        hn::Store(hn::IfThenElseZero(hn::IsFinite(ratio), ratio), cell_tag(), llr);
        return;
    }
    const unsigned high_bits = bits / 2;
    const size_t rows = size_t{1} << high_bits;
    const size_t columns = size_t{1} << (bits - high_bits);
    for (size_t row = 0; row < rows; ++row) {
        Likelihood::sum(labels + row * columns * width, width, columns, spare + row * width);
    }
    marginalise<Likelihood>(spare, high_bits, spare + rows * width, llr);
    for (size_t column = 0; column < columns; ++column) {
        Likelihood::sum(labels + column * width, columns * width, rows, spare + column * width);
    }
    marginalise<Likelihood>(spare, bits - high_bits, spare + columns * width,
                            llr + high_bits * slot);
}

using job = exhaustive_search::job;

/// One vector of priors for each of the part's bits, for `count` cells from `first` on.
HWY_INLINE void read_priors(const job& search, size_t first, size_t count, float* by_bit)
{
    const cell_tag d;
    const auto limit = hn::Set(d, largest_prior);
    for (const unsigned place : search.points.places) {
        const float* const by_cell = search.priors + first * search.bits_per_cell + place;
        for (size_t lane = 0; lane < slot; ++lane) {
            by_bit[lane] = lane < count ? by_cell[lane * search.bits_per_cell] : 0;
        }
        const auto given = hn::Load(d, by_bit);
        const auto number = hn::IfThenZeroElse(hn::IsNaN(given), given);
        hn::Store(hn::Clamp(number, hn::Neg(limit), limit), d, by_bit);
        by_bit += slot;
    }
}

/// Stores the logarithm of each label's prior, with zero for the likeliest.
template <typename Likelihood>
HWY_INLINE void weigh_priors(const float* by_bit, unsigned bits, float* labels)
{
    const cell_tag d;
    hn::Store(hn::Zero(d), d, labels);
    for (unsigned place = 0; place < bits; ++place) {
        const auto prior = hn::Mul(hn::Load(d, by_bit + (bits - 1 - place) * slot),
                                   hn::Set(d, Likelihood::per_nat));
        const size_t half = slot << place;
        for (float* label = labels; label != labels + half; label += slot) {
            const auto rest = hn::Load(d, label);
            hn::Store(hn::Add(rest, hn::Min(prior, hn::Zero(d))), d, label + half);
            hn::Store(hn::Sub(rest, hn::Max(prior, hn::Zero(d))), d, label);
        }
    }
}

/**
 * One axis of a vector of cells. With r as the nearest place to z within twice the constellation's
 * square, and u = sqrt(weight) (x - r), a coordinate x adds u (pull - u) to the logarithm of its
 * likelihood, up to a constant. That stays precise both near a point and far from all.
 */
struct axis_terms {
    cell_vector scale;
    cell_vector origin;
    /// Zero but for cells outside that square.
    cell_vector pull;

    HWY_INLINE axis_terms(axis_evidence axis, size_t first, float per_nat, float extent)
    {
        const cell_tag d;
        const auto z = hn::LoadU(d, axis.values + first);
        const auto r = hn::Clamp(z, hn::Set(d, -2 * extent), hn::Set(d, 2 * extent));
        scale = hn::Sqrt(hn::Mul(hn::LoadU(d, axis.weights + first), hn::Set(d, per_nat)));
        origin = hn::Mul(scale, r);
        pull = hn::Mul(hn::Add(scale, scale), hn::Sub(z, r));
    }

    HWY_INLINE cell_vector offset(float x) const
    {
        return hn::MulSub(scale, hn::Set(cell_tag(), x), origin);
    }
};

/// The labels as a matrix, whose rows have the same high bits, and the likelihoods of its lines.
struct label_matrix {
    size_t rows;
    size_t columns;
    /// The logarithm of each label's likelihood.
    float* labels;
    float* row_sums;
    float* column_sums;
};

/// Finds the largest logarithm in each row and column. Priors are what weigh_priors() stored.
template <typename Likelihood, bool Priors, bool Pull>
HWY_INLINE void find_largest(const cfloat* points, axis_terms real, axis_terms imag,
                             label_matrix matrix)
{
    const cell_tag d;
    constexpr size_t width = Likelihood::width;
    const auto logarithm = [&](size_t label) HWY_ATTR {
        const auto re = real.offset(as_floats(points)[2 * label]);
        const auto im = imag.offset(as_floats(points)[2 * label + 1]);
        auto sum = Priors ? hn::Load(d, matrix.labels + label * slot) : hn::Zero(d);
        sum = hn::NegMulAdd(im, im, hn::NegMulAdd(re, re, sum));
        if constexpr (Pull) {
            sum = hn::MulAdd(im, imag.pull, hn::MulAdd(re, real.pull, sum));
        }
        if constexpr (std::is_same_v<Likelihood, exact_likelihood>) {
            hn::Store(sum, d, matrix.labels + label * slot);
        }
        return sum;
    };
    const auto none = hn::Set(d, -INFINITY);
    for (size_t column = 0; column < matrix.columns; ++column) {
        hn::Store(none, d, matrix.column_sums + column * width);
    }
    // Two rows at a time halve the traffic of the columns.
    for (size_t row = 0; row < matrix.rows; row += 2) {
        auto upper = none;
        auto lower = none;
        for (size_t column = 0; column < matrix.columns; ++column) {
            const auto above = logarithm(row * matrix.columns + column);
            const auto below = logarithm((row + 1) * matrix.columns + column);
            float* const largest = matrix.column_sums + column * width;
            hn::Store(hn::Max(hn::Load(d, largest), hn::Max(above, below)), d, largest);
            upper = hn::Max(upper, above);
            lower = hn::Max(lower, below);
        }
        hn::Store(upper, d, matrix.row_sums + row * width);
        hn::Store(lower, d, matrix.row_sums + (row + 1) * width);
    }
}

/// Turns the largest logarithms of the rows and columns into their exact sums.
HWY_INLINE void add_up(label_matrix matrix)
{
    const cell_tag d;
    constexpr size_t width = exact_likelihood::width;
    for (size_t column = 0; column < matrix.columns; ++column) {
        float* const sum = matrix.column_sums + column * width;
        hn::Store(hn::Round(hn::Load(d, sum)), d, sum);
        hn::Store(hn::Zero(d), d, sum + slot);
    }
    for (size_t row = 0; row < matrix.rows; row += 2) {
        float* const row_sums = matrix.row_sums + row * width;
        const auto upper_exponent = hn::Round(hn::Load(d, row_sums));
        const auto lower_exponent = hn::Round(hn::Load(d, row_sums + width));
        auto upper = hn::Zero(d);
        auto lower = hn::Zero(d);
        const float* label = matrix.labels + row * matrix.columns * slot;
        float* sum = matrix.column_sums;
        for (size_t column = 0; column < matrix.columns; ++column, label += slot, sum += width) {
            const auto column_exponent = hn::Load(d, sum);
            auto column_sum = hn::Load(d, sum + slot);
            const auto add = [&](const float* term, cell_vector row_exponent,
                                 cell_vector row_sum) HWY_ATTR {
                const auto logarithm = hn::Load(d, term);
                const auto exponent = hn::Round(logarithm);
                const auto mantissa = exact_likelihood::mantissa_of(hn::Sub(logarithm, exponent));
                column_sum = hn::MulAdd(
                    mantissa, exact_likelihood::scale(exponent, column_exponent), column_sum);
                return hn::MulAdd(mantissa, exact_likelihood::scale(exponent, row_exponent),
                                  row_sum);
            };
            upper = add(label, upper_exponent, upper);
            lower = add(label + matrix.columns * slot, lower_exponent, lower);
            hn::Store(column_sum, d, sum + slot);
        }
        hn::Store(upper_exponent, d, row_sums);
        hn::Store(upper, d, row_sums + slot);
        hn::Store(lower_exponent, d, row_sums + width);
        hn::Store(lower, d, row_sums + width + slot);
    }
}

/// One vector of LLRs for each of the part's bits. Returns which cells carry any evidence.
template <typename Likelihood, bool Priors>
HWY_INLINE hn::Mask<cell_tag> weigh_points(const job& search, size_t first, float* llr)
{
    const cell_tag d;
    const exhaustive_search::part& part = search.points;
    const axis_terms real(search.cells.real, first, part.has_real ? Likelihood::per_nat : 0,
                          search.extent);
    const axis_terms imag(search.cells.imag, first, part.has_imag ? Likelihood::per_nat : 0,
                          search.extent);
    const unsigned low_bits = part.places.size() / 2;
    const unsigned high_bits = part.places.size() - low_bits;
    label_matrix matrix{size_t{1} << high_bits, size_t{1} << low_bits, search.scratch, {}, {}};
    matrix.row_sums = matrix.labels + part.points.size() * slot;
    matrix.column_sums = matrix.row_sums + matrix.rows * Likelihood::width;
    float* const spare = matrix.column_sums + matrix.columns * Likelihood::width;

    if (hn::AllTrue(d, hn::Eq(hn::Or(real.pull, imag.pull), hn::Zero(d)))) {
        find_largest<Likelihood, Priors, false>(part.points.data(), real, imag, matrix);
    } else {
        find_largest<Likelihood, Priors, true>(part.points.data(), real, imag, matrix);
    }
    if constexpr (std::is_same_v<Likelihood, exact_likelihood>) {
        add_up(matrix);
    }
    marginalise<Likelihood>(matrix.row_sums, high_bits, spare, llr);
    if (low_bits > 0) {
        marginalise<Likelihood>(matrix.column_sums, low_bits, spare, llr + high_bits * slot);
    }
    return hn::Gt(hn::Add(real.scale, imag.scale), hn::Zero(d));
}

template <typename Likelihood, bool Priors>
void search_with(const job& search)
{
    const size_t lanes = hn::Lanes(cell_tag());
    const unsigned bits = search.points.places.size();
    const size_t count = search.cells.count;
    const size_t stride = search.bits_per_cell;
    alignas(64) float by_bit[constellation::max_bits_per_cell * slot];
    alignas(64) float priors[constellation::max_bits_per_cell * slot];
    for (size_t first = 0; first < count; first += lanes) {
        const size_t used = std::min(lanes, count - first);
        if constexpr (Priors) {
            read_priors(search, first, used, priors);
            weigh_priors<Likelihood>(priors, bits, search.scratch);
        }
        const auto informative = weigh_points<Likelihood, Priors>(search, first, by_bit);
        for (size_t bit = 0; bit < bits; ++bit) {
            if constexpr (Priors) {
                const cell_tag d;
                const auto extrinsic =
                    hn::Sub(hn::Load(d, by_bit + bit * slot), hn::Load(d, priors + bit * slot));
                hn::Store(hn::IfThenElseZero(informative, extrinsic), d, by_bit + bit * slot);
            }
            float* const llr = search.llr + first * stride + search.points.places[bit];
            for (size_t lane = 0; lane < used; ++lane) {
                llr[lane * stride] = by_bit[bit * slot + lane];
            }
        }
    }
}

void search_points(const job& search, bool exact)
{
    const auto plain =
        exact ? search_with<exact_likelihood, false> : search_with<max_log_likelihood, false>;
    const auto with_priors =
        exact ? search_with<exact_likelihood, true> : search_with<max_log_likelihood, true>;
    (search.priors == nullptr ? plain : with_priors)(search);
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(search_points);

exhaustive_search::exhaustive_search(const constellation& alphabet, bool is_exact)
    : d_bits_per_cell(alphabet.bits_per_cell()), d_extent(alphabet.extent()), d_is_exact(is_exact)
{
    if (const auto axes = split_axes(alphabet)) {
        for (const bool is_imag : {false, true}) {
            const label_axis& axis = (*axes)[is_imag];
            part levels{{}, axis.places, !is_imag, is_imag};
            for (const float level : axis.levels) {
                levels.points.push_back(is_imag ? cfloat(0, level) : cfloat(level, 0));
            }
            if (!axis.places.empty()) {
                d_parts.push_back(levels);
            }
        }
    } else {
        std::vector<unsigned> places(d_bits_per_cell);
        std::iota(places.begin(), places.end(), 0);
        d_parts.push_back({alphabet.points(), places, true, true});
    }
    for (const part& points : d_parts) {
        // A float a lane for each point, and for the sums of rows and columns at most four more.
        grow(d_scratch, 5 * max_lanes * points.points.size());
    }
}

size_t exhaustive_search::demap(const cell_evidence& cells, const float* priors, float* llr)
{
    size_t distances = 0;
    for (const part& points : d_parts) {
        const job search{points, cells, d_bits_per_cell, d_extent, d_scratch.data(), priors, llr};
        HWY_DYNAMIC_DISPATCH(search_points)(search, d_is_exact);
        distances += cells.count * points.points.size();
    }
    return distances;
}

} // namespace gr::postofdm::kernel
#endif
