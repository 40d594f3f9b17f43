// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/exhaustive_search.h"

#include "mapping/llr_limits.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/exhaustive_search.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <algorithm>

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

    static HWY_INLINE void store(cell_vector logarithm, float* to)
    {
        hn::Store(logarithm, cell_tag(), to);
    }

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

    /// The Taylor series of 2^x from its term of degree Degree on, within 2e-7 for |x| <= 1/2.
    template <int Degree>
    static HWY_INLINE cell_vector exp2_series(cell_vector x, float coefficient)
    {
        if constexpr (Degree == 6) {
            return hn::Set(cell_tag(), coefficient);
        } else {
            return hn::MulAdd(exp2_series<Degree + 1>(x, coefficient * ln2 / (Degree + 1)), x,
                              hn::Set(cell_tag(), coefficient));
        }
    }

    static HWY_INLINE void store(cell_vector logarithm, float* to)
    {
        const auto exponent = hn::Round(logarithm);
        hn::Store(exponent, cell_tag(), to);
        hn::Store(exp2_series<0>(hn::Sub(logarithm, exponent), 1), cell_tag(), to + slot);
    }

    static HWY_INLINE void sum(const float* terms, size_t stride, size_t count, float* to)
    {
        const cell_tag d;
        const hn::RebindToUnsigned<cell_tag> du;
        max_log_likelihood::sum(terms, stride, count, to);
        const auto exponent = hn::Load(d, to);
        // Smaller terms are raised to this: they still vanish in the sum, but are not subnormal.
        const auto negligible = hn::Set(d, -64);
        // Adding this leaves the biased exponent of 2^n in the low bits of the float.
        const auto bias = hn::Set(d, (1 << 23) + 127);
        auto mantissa = hn::Zero(d);
        for (const float* term = terms; term != terms + count * stride; term += stride) {
            const auto shift = hn::Max(hn::Sub(hn::Load(d, term), exponent), negligible);
            const auto power = hn::ShiftLeft<23>(hn::BitCast(du, hn::Add(shift, bias)));
            mantissa = hn::MulAdd(hn::Load(d, term + slot), hn::BitCast(d, power), mantissa);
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

/// One vector of priors for each bit of `count` cells.
HWY_INLINE void read_priors(const float* by_cell, size_t count, unsigned bits, float* by_bit)
{
    const cell_tag d;
    const auto limit = hn::Set(d, largest_prior);
    for (size_t bit = 0; bit < bits; ++bit, by_bit += slot) {
        for (size_t lane = 0; lane < slot; ++lane) {
            by_bit[lane] = lane < count ? by_cell[lane * bits + bit] : 0;
        }
        const auto given = hn::Load(d, by_bit);
        const auto number = hn::IfThenZeroElse(hn::IsNaN(given), given);
        hn::Store(hn::Clamp(number, hn::Neg(limit), limit), d, by_bit);
    }
}

/// Stores the logarithm of each label's prior, with zero for the likeliest, as its likelihood.
template <typename Likelihood>
HWY_INLINE void weigh_priors(const float* by_bit, unsigned bits, float* labels)
{
    const cell_tag d;
    hn::Store(hn::Zero(d), d, labels);
    for (unsigned place = 0; place < bits; ++place) {
        const auto prior = hn::Mul(hn::Load(d, by_bit + (bits - 1 - place) * slot),
                                   hn::Set(d, Likelihood::per_nat));
        const size_t half = Likelihood::width << place;
        for (float* label = labels; label != labels + half; label += Likelihood::width) {
            const auto rest = hn::Load(d, label);
            hn::Store(hn::Add(rest, hn::Min(prior, hn::Zero(d))), d, label + half);
            hn::Store(hn::Sub(rest, hn::Max(prior, hn::Zero(d))), d, label);
        }
    }
}

/**
 * Stores the likelihood of every point for one vector of cells, up to a common factor. With Priors
 * it includes what weigh_priors() left in its place. Returns which cells carry any evidence.
 */
template <typename Likelihood, bool Priors>
HWY_INLINE hn::Mask<cell_tag> weigh_points(const exhaustive_search& search, const cfloat* y,
                                           const float* noise_var, const cfloat* gain)
{
    const cell_tag d;
    auto y_re = hn::Zero(d);
    auto y_im = hn::Zero(d);
    auto gain_re = hn::Zero(d);
    auto gain_im = hn::Zero(d);
    hn::LoadInterleaved2(d, as_floats(y), y_re, y_im);
    hn::LoadInterleaved2(d, as_floats(gain), gain_re, gain_im);
    const auto noise = hn::LoadU(d, noise_var);
    const auto power = hn::MulAdd(gain_re, gain_re, hn::Mul(gain_im, gain_im));
    auto z_re = hn::Div(hn::MulAdd(y_re, gain_re, hn::Mul(y_im, gain_im)), power);
    auto z_im = hn::Div(hn::MulSub(y_im, gain_re, hn::Mul(y_re, gain_im)), power);
    const auto usable = hn::And(hn::And(hn::IsFinite(hn::Add(z_re, z_im)), hn::IsFinite(power)),
                                hn::Ge(noise, hn::Zero(d)));
    z_re = hn::IfThenElseZero(usable, z_re);
    z_im = hn::IfThenElseZero(usable, z_im);
    const auto snr = hn::Min(hn::Div(power, hn::Abs(noise)), hn::Set(d, 1 / least_noise_var));
    const auto weight = hn::IfThenElseZero(usable, hn::Mul(snr, hn::Set(d, Likelihood::per_nat)));

    // With r as the nearest place within the constellation's square, -|z - x|^2 + |z - r|^2 is
    // (x - r) . (2 (z - r) - (x - r)). That form stays precise both near a point and far from all.
    const auto extent = hn::Set(d, search.extent);
    const auto r_re = hn::Clamp(z_re, hn::Neg(extent), extent);
    const auto r_im = hn::Clamp(z_im, hn::Neg(extent), extent);
    const auto pull_re = hn::Mul(hn::Add(weight, weight), hn::Sub(z_re, r_re));
    const auto pull_im = hn::Mul(hn::Add(weight, weight), hn::Sub(z_im, r_im));
    const cfloat* const end = search.points + (size_t{1} << search.bits_per_cell);
    float* likelihood = search.scratch;
    for (const cfloat* x = search.points; x != end; ++x, likelihood += Likelihood::width) {
        const auto re = hn::Sub(hn::Set(d, x->real()), r_re);
        const auto im = hn::Sub(hn::Set(d, x->imag()), r_im);
        const auto logarithm = hn::MulAdd(re, hn::NegMulAdd(weight, re, pull_re),
                                          hn::Mul(im, hn::NegMulAdd(weight, im, pull_im)));
        Likelihood::store(Priors ? hn::Add(logarithm, hn::Load(d, likelihood)) : logarithm,
                          likelihood);
    }
    return hn::Gt(weight, hn::Zero(d));
}

/// Hands out whole vectors of a per_cell, even at its end or if it has one value for all.
template <typename T>
class vector_reader
{
public:
    explicit vector_reader(per_cell<T> source) : d_values(source.values)
    {
        std::fill_n(d_padded, max_lanes, source.common);
    }

    const T* read(size_t first, size_t count)
    {
        if (d_values == nullptr) {
            return d_padded;
        }
        if (count == hn::Lanes(cell_tag())) {
            return d_values + first;
        }
        std::copy_n(d_values + first, count, d_padded);
        return d_padded;
    }

private:
    const T* d_values;
    T d_padded[max_lanes];
};

template <typename Likelihood, bool Priors>
void search_with(const exhaustive_search& search, const cfloat* y, per_cell<float> noise_var,
                 per_cell<cfloat> gain, size_t count, float* llr)
{
    const size_t lanes = hn::Lanes(cell_tag());
    const unsigned bits = search.bits_per_cell;
    vector_reader<cfloat> cells({y});
    vector_reader<float> variances(noise_var);
    vector_reader<cfloat> gains(gain);
    alignas(64) float by_bit[constellation::max_bits_per_cell * slot];
    alignas(64) float priors[constellation::max_bits_per_cell * slot];
    for (size_t first = 0; first < count; first += lanes) {
        const size_t used = std::min(lanes, count - first);
        if constexpr (Priors) {
            read_priors(search.priors + first * bits, used, bits, priors);
            weigh_priors<Likelihood>(priors, bits, search.scratch);
        }
        const auto informative = weigh_points<Likelihood, Priors>(
            search, cells.read(first, used), variances.read(first, used), gains.read(first, used));
        marginalise<Likelihood>(search.scratch, bits, search.scratch + (Likelihood::width << bits),
                                by_bit);
        for (size_t bit = 0; bit < bits; ++bit) {
            if constexpr (Priors) {
                const cell_tag d;
                const auto extrinsic =
                    hn::Sub(hn::Load(d, by_bit + bit * slot), hn::Load(d, priors + bit * slot));
                hn::Store(hn::IfThenElseZero(informative, extrinsic), d, by_bit + bit * slot);
            }
            for (size_t lane = 0; lane < used; ++lane) {
                llr[(first + lane) * bits + bit] = by_bit[bit * slot + lane];
            }
        }
    }
}

void search_points(const exhaustive_search& search, const cfloat* y, per_cell<float> noise_var,
                   per_cell<cfloat> gain, size_t count, float* llr)
{
    const bool exact = search.method == demapping::log_map;
    const auto plain =
        exact ? search_with<exact_likelihood, false> : search_with<max_log_likelihood, false>;
    const auto with_priors =
        exact ? search_with<exact_likelihood, true> : search_with<max_log_likelihood, true>;
    (search.priors == nullptr ? plain : with_priors)(search, y, noise_var, gain, count, llr);
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(search_points);

void exhaustive_search::run(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain,
                            size_t count, float* llr) const
{
    HWY_DYNAMIC_DISPATCH(search_points)(*this, y, noise_var, gain, count, llr);
}

} // namespace gr::postofdm::kernel
#endif
