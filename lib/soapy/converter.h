// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "soapy/personality.h"

#include <gnuradio/postofdm/channel/front_end.h>

#include <algorithm>

namespace gr::postofdm::simulated {

using kernel::as_floats;
using kernel::cfloat;

/// A radio's converter, with its driver's way from floats to codes and back.
class converter
{
public:
    explicit converter(const sample_coding& coding)
        : d_coding(coding), d_half_range(1 << (coding.bits - 1)),
          d_quantiser(coding.bits, d_half_range / static_cast<double>(coding.full_scale))
    {
    }

    void send(const cfloat* in, size_t count, cfloat* out)
    {
        if (!d_coding.casts) {
            d_quantiser.apply(in, count, out);
            return;
        }
        const float* values = as_floats(in);
        const float scale = d_coding.full_scale;
        const int half = d_half_range;
        std::transform(values, values + 2 * count, as_floats(out), [=](float value) {
            // Keeps the cast defined, for NaN too.
            const auto code = static_cast<int>(std::abs(value) < 1e4F ? value * scale : 0);
            return static_cast<float>(((code + half) & (2 * half - 1)) - half) / scale;
        });
    }

    void receive(cfloat* samples, size_t count)
    {
        d_quantiser.apply(samples, count, samples);
        if (const float bias = d_coding.bias / d_coding.full_scale; bias != 0) {
            kernel::dc_offset({bias, bias}).apply(samples, count, samples);
        }
    }

private:
    sample_coding d_coding;
    int d_half_range;
    kernel::quantiser d_quantiser;
};

} // namespace gr::postofdm::simulated
