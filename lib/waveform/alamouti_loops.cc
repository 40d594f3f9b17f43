// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/alamouti_loops.h"

#include <gnuradio/postofdm/dsp/planes.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/alamouti_loops.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

using namespace alamouti_loops;

// Keeps the reciprocal of a null finite.
constexpr float least_power = 1e-30F;
constexpr size_t tile = 16;

/// Plain complex arithmetic, which the compiler vectorises for each target: Highway's scalable
/// vectors cannot be members of a complex type.
void fit_tile(const float (&in)[12][2][tile], float (&out)[10][2][tile], float slope_scale)
{
    for (size_t k = 0; k < tile; ++k) {
        const auto load = [&](size_t slot)
                              HWY_ATTR { return cfloat(in[slot][0][k], in[slot][1][k]); };
        cfloat by_mean[2] = {};
        cfloat by_slope[2] = {};
        cfloat beta = 0;
        float alpha = 0;
        float mean_power = 0;
        float slope_power = 0;
        const auto add_antenna = [&](size_t r) HWY_ATTR {
            const cfloat first = load(spectrum_slot(0, r));
            const cfloat second = std::conj(load(spectrum_slot(1, r)));
            const cfloat h1 = 0.5F * (load(response_slot(1, r, 0)) + load(response_slot(0, r, 0)));
            const cfloat h2 = 0.5F * (load(response_slot(1, r, 1)) + load(response_slot(0, r, 1)));
            const cfloat p1 = 2 * slope_scale * (load(response_slot(1, r, 0)) - h1);
            const cfloat p2 = 2 * slope_scale * (load(response_slot(1, r, 1)) - h2);
            by_mean[0] += std::conj(h1) * first + h2 * second;
            by_mean[1] += std::conj(h2) * first - h1 * second;
            by_slope[0] += std::conj(p1) * first - p2 * second;
            by_slope[1] += std::conj(p2) * first + p1 * second;
            alpha += (p1 * std::conj(h1) - p2 * std::conj(h2)).real();
            beta += std::conj(p1) * h2 + p2 * std::conj(h1);
            mean_power += std::norm(h1) + std::norm(h2);
            slope_power += std::norm(p1) + std::norm(p2);
        };
        add_antenna(0);
        add_antenna(1);

        // Dividing all by one power keeps the fourth powers within single precision.
        const float scale = 1 / (mean_power + slope_power + least_power);
        alpha *= 2 * scale;
        beta *= 2 * scale;
        mean_power *= scale;
        slope_power *= scale;
        const auto store = [&](size_t slot, cfloat value) HWY_ATTR {
            out[slot - numerator_slot(0, 0)][0][k] = value.real();
            out[slot - numerator_slot(0, 0)][1][k] = value.imag();
        };
        const auto store_stream = [&](size_t stream, float own, cfloat other) HWY_ATTR {
            const cfloat mean = scale * by_mean[stream];
            const cfloat slope = scale * by_slope[stream];
            store(numerator_slot(stream, 0), mean_power * mean);
            store(numerator_slot(stream, 1),
                  mean_power * slope + own * mean - other * scale * by_mean[1 - stream]);
            store(numerator_slot(stream, 2),
                  slope_power * mean + own * slope - other * scale * by_slope[1 - stream]);
            store(numerator_slot(stream, 3), slope_power * slope);
        };
        store_stream(0, -alpha, beta);
        store_stream(1, alpha, std::conj(beta));
        store(denominator_slot, {mean_power * mean_power,
                                 2 * mean_power * slope_power - alpha * alpha - std::norm(beta)});
        store(denominator_slot + 1, slope_power * slope_power);
    }
}

void fit_polynomials(phase_view view, const float* twiddles, float slope_scale)
{
    constexpr size_t inputs = numerator_slot(0, 0);
    HWY_ALIGN float in[inputs][2][tile];
    HWY_ALIGN float out[equalised_slot - inputs][2][tile];
    for (size_t first = 0; first < view.stride; first += tile) {
        const auto plane = [&](size_t slot, size_t part) {
            return view.planes + slot * view.slot_size + part * view.stride + first;
        };
        for (size_t slot = 0; slot < inputs; ++slot) {
            hwy::CopyBytes<sizeof(float) * tile>(plane(slot, 0), in[slot][0]);
            hwy::CopyBytes<sizeof(float) * tile>(plane(slot, 1), in[slot][1]);
        }
        fit_tile(in, out, slope_scale);
        for (size_t slot = inputs; slot < equalised_slot; ++slot) {
            hwy::CopyBytes<sizeof(float) * tile>(out[slot - inputs][0], plane(slot, 0));
            hwy::CopyBytes<sizeof(float) * tile>(out[slot - inputs][1], plane(slot, 1));
        }
    }
    for (size_t slot = inputs; slot < denominator_slot; ++slot) {
        float* planes = view.planes + slot * view.slot_size;
        vec::multiply_planes(planes, planes, twiddles, view.stride);
    }
}

void evaluate_polynomials(phase_view view, size_t stream, float time)
{
    for_lanes(view.stride, [=](auto d, size_t k) HWY_ATTR {
        const auto load = [&](size_t slot, size_t part) HWY_ATTR {
            return hn::LoadU(d, view.planes + slot * view.slot_size + part * view.stride + k);
        };
        const auto once = hn::Set(d, time);
        const auto twice = hn::Mul(once, once);
        const auto upper =
            hn::MulAdd(load(denominator_slot + 1, 0), twice, load(denominator_slot, 1));
        const auto denominator = hn::MulAdd(upper, twice, load(denominator_slot, 0));
        const auto inverse = hn::Div(hn::Set(d, 1.0F), hn::Max(denominator, hn::Set(d, 1e-12F)));
        for (size_t part = 0; part < 2; ++part) {
            auto sum = load(numerator_slot(stream, 3), part);
            for (size_t power = 3; power-- > 0;) {
                sum = hn::MulAdd(sum, once, load(numerator_slot(stream, power), part));
            }
            hn::StoreU(hn::Mul(sum, inverse), d,
                       view.planes + equalised_slot * view.slot_size + part * view.stride + k);
        }
    });
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(fit_polynomials);
HWY_EXPORT(evaluate_polynomials);

void alamouti_loops::fit(phase_view view, const float* twiddles, float slope_scale)
{
    HWY_DYNAMIC_DISPATCH(fit_polynomials)(view, twiddles, slope_scale);
}

void alamouti_loops::evaluate(phase_view view, size_t stream, float time)
{
    HWY_DYNAMIC_DISPATCH(evaluate_polynomials)(view, stream, time);
}

} // namespace gr::postofdm::kernel
#endif
