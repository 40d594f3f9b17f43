// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/product_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/product_sums.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

void sum_rows(float* out, strided_rows left, strided_rows right, size_t rows, size_t count)
{
    if (rows == 1) {
        for_lanes<2>(2 * count, [=](auto d, size_t k) HWY_ATTR {
            const auto weights = hn::LoadU(d, as_floats(left.first) + k);
            const auto values = hn::LoadU(d, as_floats(right.first) + k);
            hn::StoreU(complex_product(d, weights, values), d, out + k);
        });
        return;
    }
    for_lanes<2>(2 * count, [=](auto d, size_t k) HWY_ATTR {
        auto by_real = hn::Zero(d);
        auto by_imag = hn::Zero(d);
        for (size_t row = 0; row < rows; ++row) {
            const auto weights = hn::LoadU(d, as_floats(left.first + row * left.stride) + k);
            const auto values = hn::LoadU(d, as_floats(right.first + row * right.stride) + k);
            by_real = hn::MulAdd(hn::DupEven(weights), values, by_real);
            by_imag = hn::MulAdd(hn::DupOdd(weights), values, by_imag);
        }
        hn::StoreU(hn::Add(by_real, hn::Reverse2(d, conjugated(d, by_imag))), d, out + k);
    });
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(sum_rows);

void sum_of_products(cfloat* out, strided_rows left, strided_rows right, size_t rows, size_t count)
{
    HWY_DYNAMIC_DISPATCH(sum_rows)(as_floats(out), left, right, rows, count);
}

} // namespace gr::postofdm::kernel
#endif
