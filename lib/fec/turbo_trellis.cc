// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec/turbo_trellis.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/turbo_trellis.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
namespace trellis = turbo_trellis;
using trellis::states;
using trellis::windows;
using window_tag = hn::CappedTag<int16_t, windows>;
using metric = hn::Vec<window_tag>;
using each_state = std::make_index_sequence<states>;

/// ln(1 + exp(-d)) is taken as max(0, reach - d) / 4.
constexpr uint16_t correction_reach = 42;
/// 0.75, with 15 bits after the point.
constexpr int16_t max_log_scale = 24576;
constexpr int16_t doubtful = 32;

struct metrics {
    metric of[states];
};

/// The recursions for as many windows as a vector holds, from window `lane` on.
template <bool IsLogMap>
class window_decoder
{
public:
    window_decoder(const trellis::pass& job, size_t lane) : d_job(job), d_lane(lane) {}

    HWY_INLINE void run_forward() const
    {
        metrics alpha = load(d_job.first_forward, 0, each_state());
        for (size_t row = 0; row < d_job.run_in + d_job.steps; ++row) {
            if (row >= d_job.run_in) {
                store(alpha, d_job.forward, row - d_job.run_in, each_state());
            }
            alpha = step_forward(alpha, branches(row), each_state());
            normalise(alpha, row, each_state());
        }
    }

    /// Returns whether the windows are settled.
    HWY_INLINE bool run_backward() const
    {
        const size_t end = d_job.run_in + d_job.steps;
        metrics beta = load(d_job.last_backward, 0, each_state());
        for (size_t row = end + d_job.run_in; row-- > end;) {
            beta = step_backward(beta, branches(row), each_state());
            normalise(beta, row, each_state());
        }
        metric changed = hn::Zero(window_tag());
        metric weakest = all(doubtful);
        for (size_t step = d_job.steps; step-- > 0;) {
            const branch_metrics gamma = branches(d_job.run_in + step);
            const metrics alpha = load(d_job.forward, step, each_state());
            const metric posterior = hn::SaturatedSub(best_with<1>(alpha, gamma, beta),
                                                      best_with<0>(alpha, gamma, beta));
            pass_on(hn::SaturatedSub(posterior, gamma.input), step);
            changed = hn::Or(changed, hn::Xor(posterior, get(d_job.posterior, step)));
            weakest = hn::Min(weakest, hn::Abs(posterior));
            put(posterior, d_job.posterior, step);
            beta = step_backward(beta, gamma, each_state());
            normalise(beta, step, each_state());
            if (d_job.keeps_backward[step] != 0) {
                store(beta, d_job.backward, step, each_state());
            }
        }
        return hn::AllFalse(window_tag(),
                            hn::Or(hn::Lt(changed, all(0)), hn::Lt(weakest, all(doubtful))));
    }

private:
    struct branch_metrics {
        metric input;
        metric parity;
        metric both;
    };

    static HWY_INLINE metric all(int16_t value) { return hn::Set(window_tag(), value); }

    HWY_INLINE metric get(const int16_t* rows, size_t row) const
    {
        return hn::Load(window_tag(), rows + row * windows + d_lane);
    }

    HWY_INLINE void put(metric value, int16_t* rows, size_t row) const
    {
        hn::Store(value, window_tag(), rows + row * windows + d_lane);
    }

    template <size_t... State>
    HWY_INLINE metrics load(const int16_t* rows, size_t step,
                            std::index_sequence<State...> /*each*/) const
    {
        return {{get(rows, step * states + State)...}};
    }

    template <size_t... State>
    HWY_INLINE void store(const metrics& values, int16_t* rows, size_t step,
                          std::index_sequence<State...> /*each*/) const
    {
        (put(values.of[State], rows, step * states + State), ...);
    }

    /// Every other step is enough to keep all sums within 16 bits.
    template <size_t... State>
    static HWY_INLINE void normalise(metrics& values, size_t row,
                                     std::index_sequence<State...> /*each*/)
    {
        if (row % 2 == 0) {
            const metric reference = values.of[0];
            values = {{hn::SaturatedSub(values.of[State], reference)...}};
        }
    }

    HWY_INLINE branch_metrics branches(size_t row) const
    {
        const metric input = get(d_job.input, row);
        const metric parity = get(d_job.parity, row);
        return {input, parity, hn::Add(input, parity)};
    }

    static HWY_INLINE metric merge(metric a, metric b)
    {
        const metric larger = hn::Max(a, b);
        if constexpr (IsLogMap) {
            const hn::RebindToUnsigned<window_tag> counts;
            const auto distance = hn::BitCast(counts, hn::Sub(larger, hn::Min(a, b)));
            const auto left = hn::SaturatedSub(hn::Set(counts, correction_reach), distance);
            return hn::SaturatedAdd(larger, hn::BitCast(window_tag(), hn::ShiftRight<2>(left)));
        }
        return larger;
    }

    /// Adds the metric of the branch that leaves State with Input.
    template <unsigned State, unsigned Input>
    static HWY_INLINE metric along(metric value, const branch_metrics& gamma)
    {
        if constexpr (trellis::parity(State, Input) != 0) {
            return hn::SaturatedAdd(value, Input != 0 ? gamma.both : gamma.parity);
        }
        return Input != 0 ? hn::SaturatedAdd(value, gamma.input) : value;
    }

    template <unsigned From, unsigned To>
    static HWY_INLINE metric arriving(const metrics& alpha, const branch_metrics& gamma)
    {
        return along<From, (To >> 2) ^ trellis::feedback(From)>(alpha.of[From], gamma);
    }

    template <unsigned State, unsigned Input>
    static HWY_INLINE metric leaving(const metrics& beta, const branch_metrics& gamma)
    {
        return along<State, Input>(beta.of[trellis::next_state(State, Input)], gamma);
    }

    template <size_t... State>
    static HWY_INLINE metrics step_forward(const metrics& alpha, const branch_metrics& gamma,
                                           std::index_sequence<State...> /*each*/)
    {
        return {{merge(arriving<2 * (State % 4), State>(alpha, gamma),
                       arriving<2 * (State % 4) + 1, State>(alpha, gamma))...}};
    }

    template <size_t... State>
    static HWY_INLINE metrics step_backward(const metrics& beta, const branch_metrics& gamma,
                                            std::index_sequence<State...> /*each*/)
    {
        return {{merge(leaving<State, 0>(beta, gamma), leaving<State, 1>(beta, gamma))...}};
    }

    /// The merged metric of all paths with this input, through Count states from First on.
    template <unsigned Input, unsigned First = 0, unsigned Count = states>
    static HWY_INLINE metric best_with(const metrics& alpha, const branch_metrics& gamma,
                                       const metrics& beta)
    {
        if constexpr (Count == 1) {
            return hn::SaturatedAdd(alpha.of[First], leaving<First, Input>(beta, gamma));
        } else {
            return merge(best_with<Input, First, Count / 2>(alpha, gamma, beta),
                         best_with<Input, First + Count / 2, Count / 2>(alpha, gamma, beta));
        }
    }

    HWY_INLINE void pass_on(metric extrinsic, size_t step) const
    {
        if constexpr (!IsLogMap) {
            extrinsic = hn::MulFixedPoint15(extrinsic, all(max_log_scale));
        }
        const metric limit = all(trellis::largest_extrinsic);
        extrinsic = hn::Min(hn::Max(extrinsic, hn::Neg(limit)), limit);
        put(hn::Add(extrinsic, get(d_job.channel, d_job.run_in + step)), d_job.passed_on, step);
    }

    /// A copy, so that the compiler knows that no store changes it.
    trellis::pass d_job;
    size_t d_lane;
};

template <bool IsLogMap>
bool run_windows(const trellis::pass& job)
{
    bool is_settled = true;
    for (size_t lane = 0; lane < windows; lane += hn::Lanes(window_tag())) {
        const window_decoder<IsLogMap> decoder(job, lane);
        decoder.run_forward();
        is_settled = decoder.run_backward() && is_settled;
    }
    return is_settled;
}

bool run_turbo_pass(const trellis::pass& job, bool is_log_map)
{
    return is_log_map ? run_windows<true>(job) : run_windows<false>(job);
}

template <typename Floats>
HWY_INLINE void quantise_vector(Floats floats, const float* llr, int16_t* counts)
{
    const hn::Rebind<int16_t, Floats> shorts;
    const auto limit = hn::Set(floats, trellis::largest_channel);
    const auto given = hn::Mul(hn::LoadU(floats, llr), hn::Set(floats, trellis::counts_per_nat));
    const auto known = hn::IfThenZeroElse(hn::IsNaN(given), given);
    const auto held = hn::Min(hn::Max(known, hn::Neg(limit)), limit);
    hn::StoreU(hn::DemoteTo(shorts, hn::NearestInt(held)), shorts, counts);
}

void quantise_turbo_llr(const float* llr, size_t count, int16_t* counts)
{
    const hn::ScalableTag<float> floats;
    size_t done = 0;
    for (; done + hn::Lanes(floats) <= count; done += hn::Lanes(floats)) {
        quantise_vector(floats, llr + done, counts + done);
    }
    for (; done < count; ++done) {
        quantise_vector(hn::CappedTag<float, 1>(), llr + done, counts + done);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(run_turbo_pass);
HWY_EXPORT(quantise_turbo_llr);

bool turbo_trellis::run(const pass& job, bool is_log_map)
{
    return HWY_DYNAMIC_DISPATCH(run_turbo_pass)(job, is_log_map);
}

void turbo_trellis::quantise(const float* llr, size_t count, int16_t* counts)
{
    HWY_DYNAMIC_DISPATCH(quantise_turbo_llr)(llr, count, counts);
}

} // namespace gr::postofdm::kernel
#endif
