// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/sample_window.h>

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

// Raw 32-bit converter counts pass, and no sum of squares can overflow.
constexpr float largest_value = 1e10F;

} // namespace

void sample_window::reset(size_t history)
{
    grow(d_samples, history);
    std::fill_n(d_samples.begin(), history, cfloat{});
    d_first = -static_cast<int64_t>(history);
    d_size = history;
}

void sample_window::append(const cfloat* samples, size_t count, int64_t keep_from)
{
    if (d_size + count > d_samples.size()) {
        const auto dropped = static_cast<size_t>(std::clamp(keep_from, d_first, end()) - d_first);
        if (dropped > 0) {
            std::copy(d_samples.data() + dropped, d_samples.data() + d_size, d_samples.data());
        }
        d_first += static_cast<int64_t>(dropped);
        d_size -= dropped;
        // Half of it stays free, so that a sample moves about once on average.
        grow(d_samples, 2 * (d_size + count));
    }
    cfloat* target = d_samples.data() + d_size;
    if (samples == nullptr) {
        std::fill_n(target, count, cfloat{});
    } else {
        vec::copy_within(as_floats(target), as_floats(samples), largest_value, 2 * count);
    }
    d_size += count;
}

} // namespace gr::postofdm::kernel
