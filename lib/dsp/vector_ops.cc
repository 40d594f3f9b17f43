// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/vector_ops.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector_ops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

void multiply_real(float* out, const float* left, const float* right, size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        hn::StoreU(hn::Mul(hn::LoadU(d, left + k), hn::LoadU(d, right + k)), d, out + k);
    });
}

void multiply_complex(float* out, const float* left, const float* right, size_t count)
{
    for_lanes<2>(count, [=](auto d, size_t k) HWY_ATTR {
        hn::StoreU(complex_product(d, hn::LoadU(d, left + k), hn::LoadU(d, right + k)), d, out + k);
    });
}

void multiply_add(float* out, const float* base, const float* left, const float* right,
                  size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        const auto sum =
            hn::MulAdd(hn::LoadU(d, left + k), hn::LoadU(d, right + k), hn::LoadU(d, base + k));
        hn::StoreU(sum, d, out + k);
    });
}

void scale(float* out, const float* values, float factor, size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        hn::StoreU(hn::Mul(hn::LoadU(d, values + k), hn::Set(d, factor)), d, out + k);
    });
}

void accumulate_conjugate_product(float* out, const float* left, const float* right, size_t count)
{
    for_lanes<2>(count, [=](auto d, size_t k) HWY_ATTR {
        const auto product =
            complex_product(d, hn::LoadU(d, left + k), conjugated(d, hn::LoadU(d, right + k)));
        hn::StoreU(hn::Add(hn::LoadU(d, out + k), product), d, out + k);
    });
}

void weighted_sum(float* out, const float* values, const vec::term* terms, size_t term_count,
                  size_t count)
{
    // Four independent sums hide the latency of the additions.
    const hn::ScalableTag<float> whole;
    const size_t lanes = hn::Lanes(whole);
    size_t done = 0;
    for (; done + 4 * lanes <= count; done += 4 * lanes) {
        auto sum0 = hn::Zero(whole);
        auto sum1 = sum0;
        auto sum2 = sum0;
        auto sum3 = sum0;
        for (size_t t = 0; t < term_count; ++t) {
            const float* source = values + done + terms[t].offset;
            const auto weight = hn::Set(whole, terms[t].weight);
            sum0 = hn::MulAdd(weight, hn::LoadU(whole, source), sum0);
            sum1 = hn::MulAdd(weight, hn::LoadU(whole, source + lanes), sum1);
            sum2 = hn::MulAdd(weight, hn::LoadU(whole, source + 2 * lanes), sum2);
            sum3 = hn::MulAdd(weight, hn::LoadU(whole, source + 3 * lanes), sum3);
        }
        hn::StoreU(sum0, whole, out + done);
        hn::StoreU(sum1, whole, out + done + lanes);
        hn::StoreU(sum2, whole, out + done + 2 * lanes);
        hn::StoreU(sum3, whole, out + done + 3 * lanes);
    }
    for_lanes(count - done, [=](auto d, size_t k) HWY_ATTR {
        auto sum = hn::Zero(d);
        for (size_t t = 0; t < term_count; ++t) {
            sum = hn::MulAdd(hn::Set(d, terms[t].weight),
                             hn::LoadU(d, values + done + k + terms[t].offset), sum);
        }
        hn::StoreU(sum, d, out + done + k);
    });
}

/// sin(2 pi cycles) for |cycles| <= 1/4, by its Taylor series.
template <class D, class V>
HWY_INLINE V quarter_sine(D d, V cycles)
{
    const V angle = hn::Mul(cycles, hn::Set(d, static_cast<float>(2 * pi)));
    const V square = hn::Mul(angle, angle);
    V series = hn::MulAdd(square, hn::Set(d, -1.0F / 39916800), hn::Set(d, 1.0F / 362880));
    series = hn::MulAdd(square, series, hn::Set(d, -1.0F / 5040));
    series = hn::MulAdd(square, series, hn::Set(d, 1.0F / 120));
    series = hn::MulAdd(square, series, hn::Set(d, -1.0F / 6));
    return hn::Mul(angle, hn::MulAdd(square, series, hn::Set(d, 1.0F)));
}

void apply_phase_ramp(float* out, const float* values, const float* positions, float slope,
                      float cycles, size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        auto phase = hn::MulAdd(hn::LoadU(d, positions + k), hn::Set(d, slope), hn::Set(d, cycles));
        phase = hn::Sub(phase, hn::Round(phase));
        const auto quarter = hn::Set(d, 0.25F);
        const auto to_peak = hn::Sub(quarter, hn::Abs(phase));
        const auto cosine = quarter_sine(d, to_peak);
        const auto sine = quarter_sine(d, hn::CopySign(hn::Sub(quarter, hn::Abs(to_peak)), phase));
        auto real = hn::Zero(d);
        auto imag = hn::Zero(d);
        hn::LoadInterleaved2(d, values + 2 * k, real, imag);
        hn::StoreInterleaved2(hn::NegMulAdd(imag, sine, hn::Mul(real, cosine)),
                              hn::MulAdd(real, sine, hn::Mul(imag, cosine)), d, out + 2 * k);
    });
}

template <class D>
HWY_INLINE auto complex_lanes(D d, cfloat value)
{
    return hn::OddEven(hn::Set(d, value.imag()), hn::Set(d, value.real()));
}

void shift_frequency(float* out, const float* values, cfloat offset, cdouble factor,
                     double frequency, size_t count)
{
    // One short table of phasors, turned in double precision from stretch to stretch: no drift.
    constexpr size_t stretch = 64;
    HWY_ALIGN float table[2 * stretch];
    const cdouble step = phasor(frequency);
    cdouble turn = 1;
    for (size_t k = 0; k < stretch; ++k, turn *= step) {
        table[2 * k] = static_cast<float>(turn.real());
        table[2 * k + 1] = static_cast<float>(turn.imag());
    }
    const float* phasors = table;
    for (size_t first = 0; first < count; first += stretch, factor *= turn) {
        const cfloat start(factor);
        for_lanes<2>(2 * HWY_MIN(stretch, count - first), [=](auto d, size_t k) HWY_ATTR {
            const auto centred =
                hn::Sub(hn::LoadU(d, values + 2 * first + k), complex_lanes(d, offset));
            const auto rotor =
                complex_product(d, hn::Load(d, phasors + k), complex_lanes(d, start));
            hn::StoreU(complex_product(d, centred, rotor), d, out + 2 * first + k);
        });
    }
}

void copy_within(float* out, const float* values, float limit, size_t count)
{
    for_lanes(count, [=](auto d, size_t k) HWY_ATTR {
        const auto value = hn::LoadU(d, values + k);
        hn::StoreU(hn::IfThenElseZero(hn::Le(hn::Abs(value), hn::Set(d, limit)), value), d,
                   out + k);
    });
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(multiply_real);
HWY_EXPORT(multiply_complex);
HWY_EXPORT(multiply_add);
HWY_EXPORT(scale);
HWY_EXPORT(accumulate_conjugate_product);
HWY_EXPORT(weighted_sum);
HWY_EXPORT(apply_phase_ramp);
HWY_EXPORT(shift_frequency);
HWY_EXPORT(copy_within);

void vec::multiply(float* out, const float* left, const float* right, size_t count)
{
    HWY_DYNAMIC_DISPATCH(multiply_real)(out, left, right, count);
}

void vec::multiply(cfloat* out, const cfloat* left, const cfloat* right, size_t count)
{
    HWY_DYNAMIC_DISPATCH(multiply_complex)
    (as_floats(out), as_floats(left), as_floats(right), 2 * count);
}

void vec::multiply_add(float* out, const float* base, const float* left, const float* right,
                       size_t count)
{
    HWY_DYNAMIC_DISPATCH(multiply_add)(out, base, left, right, count);
}

void vec::scale(float* out, const float* values, float factor, size_t count)
{
    HWY_DYNAMIC_DISPATCH(scale)(out, values, factor, count);
}

void vec::accumulate_conjugate_product(cfloat* out, const cfloat* left, const cfloat* right,
                                       size_t count)
{
    HWY_DYNAMIC_DISPATCH(accumulate_conjugate_product)
    (as_floats(out), as_floats(left), as_floats(right), 2 * count);
}

void vec::weighted_sum(float* out, const float* values, const term* terms, size_t term_count,
                       size_t count)
{
    HWY_DYNAMIC_DISPATCH(weighted_sum)(out, values, terms, term_count, count);
}

void vec::apply_phase_ramp(cfloat* out, const cfloat* values, const float* positions, float slope,
                           float cycles, size_t count)
{
    HWY_DYNAMIC_DISPATCH(apply_phase_ramp)
    (as_floats(out), as_floats(values), positions, slope, cycles, count);
}

void vec::shift_frequency(cfloat* out, const cfloat* values, cfloat offset, cdouble factor,
                          double frequency, size_t count)
{
    HWY_DYNAMIC_DISPATCH(shift_frequency)
    (as_floats(out), as_floats(values), offset, factor, frequency, count);
}

void vec::copy_within(float* out, const float* values, float limit, size_t count)
{
    HWY_DYNAMIC_DISPATCH(copy_within)(out, values, limit, count);
}

} // namespace gr::postofdm::kernel
#endif
