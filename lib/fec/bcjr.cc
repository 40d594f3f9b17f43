// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec/bcjr.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/bcjr.cc"
#include <hwy/foreach_target.h>

#include "dsp/log_sum-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

using bcjr::stretches;
using stretch_tag = hn::CappedTag<float, stretches::side_by_side>;
using metric = hn::Vec<stretch_tag>;

/// The floats that one vector takes in memory.
constexpr size_t slot = HWY_MIN(stretches::side_by_side, HWY_LANES(float));
constexpr float largest_llr = rsc_code::largest_llr;
/// Stands for the steps beyond the block: outputs that are certainly zero force the state to zero.
constexpr float certainly_zero = -1e12F;

HWY_INLINE metric get(const float* vectors, size_t index)
{
    return hn::Load(stretch_tag(), vectors + index * slot);
}

HWY_INLINE void put(metric value, float* vectors, size_t index)
{
    hn::Store(value, stretch_tag(), vectors + index * slot);
}

/// The recursions for one vector of stretches. States is zero if it is only known at run time.
template <bool Exact, size_t Outputs, size_t States>
class stretch_decoder
{
public:
    stretch_decoder(const rsc_trellis& trellis, size_t steps, float* scratch)
        : d_trellis(trellis), d_cut(trellis, steps), d_steps(steps), d_llr(scratch),
          d_forward(d_llr + span() * Outputs * slot)
    {
        // The outputs are linearly dependent in some small codes, which then lack some labels.
        bool seen[labels] = {};
        for (size_t branch = 0; branch < 2 * states(); ++branch) {
            d_is_first[branch] = !seen[trellis.label(branch)];
            seen[trellis.label(branch)] = true;
        }
    }

    void decode(const float* llr, float* posterior)
    {
        const size_t lanes = hn::Lanes(stretch_tag());
        for (size_t first = 0; first < d_steps; first += lanes * d_cut.length) {
            load(llr, first);
            run_forward();
            run_backward();
            store(posterior, first);
        }
    }

private:
    static constexpr size_t labels = 1 << Outputs;
    static constexpr size_t most_states = States == 0 ? 1 << rsc_trellis::largest_memory : States;
    static constexpr size_t centring_steps = 4;

    size_t states() const { return States == 0 ? d_trellis.states() : States; }
    size_t span() const { return d_cut.length + 2 * d_cut.run_in; }

    void load(const float* llr, size_t first)
    {
        const stretch_tag d;
        const ptrdiff_t count = span() * Outputs;
        const ptrdiff_t total = d_steps * Outputs;
        // In tiles, so that the lanes of a vector are written while it is in the cache.
        constexpr ptrdiff_t tile = 128;
        for (ptrdiff_t done = 0; done < count; done += tile) {
            const ptrdiff_t size = std::min(tile, count - done);
            for (size_t lane = 0; lane < hn::Lanes(d); ++lane) {
                const ptrdiff_t start =
                    (first + lane * d_cut.length - d_cut.run_in) * Outputs + done;
                const ptrdiff_t begin = std::clamp<ptrdiff_t>(-start, 0, size);
                const ptrdiff_t end = std::clamp(total - start, begin, size);
                float limited[tile];
                std::fill(limited, limited + begin, certainly_zero);
                std::fill(limited + end, limited + size, certainly_zero);
                for_lanes(end - begin, [&](auto part, size_t k) HWY_ATTR {
                    const auto given = hn::LoadU(part, llr + (start + begin) + k);
                    const auto limit = hn::Set(part, largest_llr);
                    const auto number = hn::IfThenZeroElse(hn::IsNaN(given), given);
                    hn::StoreU(hn::Clamp(number, hn::Neg(limit), limit), part, limited + begin + k);
                });
#pragma GCC unroll 8
                for (ptrdiff_t k = 0; k < size; ++k) {
                    d_llr[(done + k) * slot + lane] = limited[k];
                }
            }
        }
    }

    void store(float* posterior, size_t first) const
    {
        for (size_t lane = 0; lane < hn::Lanes(stretch_tag()) && first < d_steps; ++lane) {
            const float* const source = d_llr + d_cut.run_in * Outputs * slot + lane;
            const size_t count = std::min(d_cut.length, d_steps - first) * Outputs;
#pragma GCC unroll 8
            for (size_t k = 0; k < count; ++k) {
                posterior[first * Outputs + k] = source[k * slot];
            }
            first += d_cut.length;
        }
    }

    /// The likeliest label gets zero, so that a certain bit does not round the others away.
    HWY_INLINE void weigh_labels(size_t step, float* weights) const
    {
        const stretch_tag d;
        put(hn::Zero(d), weights, 0);
        for (size_t output = 0; output < Outputs; ++output) {
            const metric llr = get(d_llr, step * Outputs + output);
            for (size_t label = 0; label < size_t{1} << output; ++label) {
                const metric rest = get(weights, label);
                put(hn::Add(rest, hn::Min(llr, hn::Zero(d))), weights, label | 1 << output);
                put(hn::Sub(rest, hn::Max(llr, hn::Zero(d))), weights, label);
            }
        }
    }

    HWY_INLINE void centre(size_t step, float* metrics) const
    {
        if (step % centring_steps != 0) {
            return;
        }
        metric best = get(metrics, 0);
        for (size_t state = 1; state < states(); ++state) {
            best = hn::Max(best, get(metrics, state));
        }
        for (size_t state = 0; state < states(); ++state) {
            put(hn::Sub(get(metrics, state), best), metrics, state);
        }
    }

    /// The forward metrics before a step. Those of the run-in take turns in the first two places.
    float* forward_at(size_t step) const
    {
        return d_forward + (step < d_cut.run_in ? step % 2 : step - d_cut.run_in) * states() * slot;
    }

    void run_forward()
    {
        alignas(64) float weights[labels * slot];
        std::fill_n(forward_at(0), states() * slot, 0.0F);
        for (size_t step = 0; step + 1 < d_cut.run_in + d_cut.length; ++step) {
            weigh_labels(step, weights);
            const float* const before = forward_at(step);
            float* const after = forward_at(step + 1);
            const auto along = [&](size_t branch) HWY_ATTR {
                return hn::Add(get(before, branch & (states() - 1)),
                               get(weights, d_trellis.label(branch)));
            };
            for (size_t state = 0; state < states(); ++state) {
                put(log_sum<Exact>(stretch_tag(), along(2 * state), along(2 * state + 1)), after,
                    state);
            }
            centre(step, after);
        }
    }

    void run_backward()
    {
        alignas(64) float weights[labels * slot];
        alignas(64) float backward[most_states * slot];
        alignas(64) float onward[2 * most_states * slot];
        std::fill_n(backward, states() * slot, 0.0F);
        for (size_t step = span(); step-- > d_cut.run_in;) {
            weigh_labels(step, weights);
            for (size_t branch = 0; branch < 2 * states(); ++branch) {
                put(hn::Add(get(backward, branch / 2), get(weights, d_trellis.label(branch))),
                    onward, branch);
            }
            for (size_t state = 0; state < states(); ++state) {
                put(log_sum<Exact>(stretch_tag(), get(onward, state),
                                   get(onward, states() + state)),
                    backward, state);
            }
            centre(step, backward);
            if (step < d_cut.run_in + d_cut.length) {
                decide(step, onward);
            }
        }
    }

    /// Replaces a step's LLRs by the a-posteriori ones.
    HWY_INLINE void decide(size_t step, const float* onward)
    {
        const stretch_tag d;
        const float* const forward = forward_at(step);
        alignas(64) float by_label[labels * slot];
        for (size_t label = 0; label < labels; ++label) {
            put(hn::Set(d, 1e6F * certainly_zero), by_label, label);
        }
        for (size_t branch = 0; branch < 2 * states(); ++branch) {
            const size_t label = d_trellis.label(branch);
            const metric path = hn::Add(get(forward, branch & (states() - 1)), get(onward, branch));
            put(d_is_first[branch] ? path : log_sum<Exact>(d, path, get(by_label, label)), by_label,
                label);
        }
        const metric limit = hn::Set(d, 100 * largest_llr);
        for (size_t output = 0; output < Outputs; ++output) {
            const size_t bit = 1 << output;
            metric zero = get(by_label, 0);
            metric one = get(by_label, bit);
            for (size_t label = 1; label < labels; ++label) {
                if ((label & bit) == 0) {
                    zero = log_sum<Exact>(d, zero, get(by_label, label));
                    one = log_sum<Exact>(d, one, get(by_label, label | bit));
                }
            }
            put(hn::Clamp(hn::Sub(one, zero), hn::Neg(limit), limit), d_llr,
                step * Outputs + output);
        }
    }

    const rsc_trellis& d_trellis;
    stretches d_cut;
    size_t d_steps;
    float* d_llr;
    float* d_forward;
    bool d_is_first[2 * most_states] = {};
};

template <bool Exact>
void decode_with(const rsc_trellis& trellis, size_t steps, const float* llr, float* posterior,
                 float* scratch)
{
    if (trellis.outputs() == 4) {
        stretch_decoder<Exact, 4, 0>(trellis, steps, scratch).decode(llr, posterior);
    } else if (trellis.outputs() == 3) {
        stretch_decoder<Exact, 3, 0>(trellis, steps, scratch).decode(llr, posterior);
    } else if (trellis.states() == 4) {
        stretch_decoder<Exact, 2, 4>(trellis, steps, scratch).decode(llr, posterior);
    } else {
        stretch_decoder<Exact, 2, 0>(trellis, steps, scratch).decode(llr, posterior);
    }
}

void decode_stretches(const rsc_trellis& trellis, size_t steps, bool exact, const float* llr,
                      float* posterior, float* scratch)
{
    (exact ? decode_with<true> : decode_with<false>)(trellis, steps, llr, posterior, scratch);
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(decode_stretches);

size_t bcjr::scratch_size(const rsc_trellis& trellis, size_t steps)
{
    const stretches cut(trellis, steps);
    return stretches::side_by_side * ((cut.length + 2 * cut.run_in) * trellis.outputs() +
                                      (cut.length + 1) * trellis.states());
}

void bcjr::decode(const rsc_trellis& trellis, size_t steps, bool exact, const float* llr,
                  float* posterior, float* scratch)
{
    HWY_DYNAMIC_DISPATCH(decode_stretches)(trellis, steps, exact, llr, posterior, scratch);
}

} // namespace gr::postofdm::kernel
#endif
