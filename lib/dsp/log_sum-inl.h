// SPDX-License-Identifier: GPL-3.0-or-later
// Sums of probabilities that are kept as logarithms. Included once for each Highway target.
#if defined(POSTOFDM_DSP_LOG_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POSTOFDM_DSP_LOG_SUM_INL_H
#undef POSTOFDM_DSP_LOG_SUM_INL_H
#else
#define POSTOFDM_DSP_LOG_SUM_INL_H
#endif

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {

/// ln(e^left + e^right) within 5e-5 if Exact, and otherwise the larger of the two.
template <bool Exact, class D, class V>
HWY_INLINE V log_sum(D d, V left, V right)
{
    if constexpr (Exact) {
        // A minimax fit to the eighth root of ln(1 + e^-gap), which is far smoother than that.
        const V gap = hn::Min(hn::Abs(hn::Sub(left, right)), hn::Set(d, 14.0F));
        V root = hn::MulAdd(hn::Set(d, 6.5708532e-6F), gap, hn::Set(d, -2.1102419e-4F));
        root = hn::MulAdd(root, gap, hn::Set(d, 2.2492914e-3F));
        root = hn::MulAdd(root, gap, hn::Set(d, -6.3950476e-3F));
        root = hn::MulAdd(root, gap, hn::Set(d, -8.5925953e-2F));
        root = hn::MulAdd(root, gap, hn::Set(d, 9.5521123e-1F));
        root = hn::Mul(root, root);
        root = hn::Mul(root, root);
        return hn::MulAdd(root, root, hn::Max(left, right));
    } else {
        return hn::Max(left, right);
    }
}

} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
