// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/payload_scheme.h>

#include <algorithm>

namespace gr::postofdm::kernel {

void payload_scheme::decode_iteratively(const frame_format& format, soft_equaliser& equaliser,
                                        uint8_t* frame, const frame_check& is_right)
{
    d_first_pass.assign(3 * format.cells, 0);
    d_first_variances.resize(format.cells);
    const cfloat* const means = d_first_pass.data();
    cfloat* const estimates = &d_first_pass[format.cells];
    cfloat* const errors = &d_first_pass[2 * format.cells];
    const float part_variance = 0.5F;
    equaliser.estimate(0, as_floats(means), &part_variance, as_floats(estimates),
                       as_floats(errors));
    std::transform(errors, errors + format.cells, d_first_variances.begin(),
                   [](cfloat parts) { return parts.real() + parts.imag(); });
    decode(format, estimates, d_first_variances.data(), frame, is_right);
}

} // namespace gr::postofdm::kernel
