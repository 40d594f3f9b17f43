// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

/// Rows of values, `stride` apart.
struct strided_rows {
    const cfloat* first;
    size_t stride;
};

/// out[k] = the sum over `rows` rows of left[row][k] * right[row][k], for `count` values of k.
void sum_of_products(cfloat* out, strided_rows left, strided_rows right, size_t rows, size_t count);

} // namespace gr::postofdm::kernel
