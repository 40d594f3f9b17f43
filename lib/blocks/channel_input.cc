// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/channel_input.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <utility>

namespace gr::postofdm {

void channel_input::set(const std::optional<std::vector<kernel::cfloat>>& response,
                        std::optional<float> noise_var)
{
    if (response) {
        kernel::require(response->empty() || response->size() == d_size, "the length of response",
                        response->size(), std::to_string(d_size) + ", or 0 for a flat channel");
        const auto is_finite = [](kernel::cfloat value) { return std::isfinite(std::norm(value)); };
        kernel::require(std::all_of(response->begin(), response->end(), is_finite),
                        "a value of response", "NaN or infinite", "finite");
    }
    kernel::require_range("noise_var", noise_var.value_or(0), 0, 1e30);
    const std::scoped_lock lock(d_mutex);
    if (response) {
        d_given.response = *response;
    }
    d_given.noise_var = noise_var.value_or(d_given.noise_var);
    d_is_stale = true;
}

void channel_input::set(const pmt::pmt_t& message)
{
    const bool is_pdu = pmt::is_pair(message);
    const pmt::pmt_t values = is_pdu ? pmt::cdr(message) : message;
    kernel::require(pmt::is_c32vector(values), "the estimate", "of another type",
                    "a complex64 vector or a PDU of one");
    std::optional<float> noise_var;
    if (is_pdu && pmt::is_dict(pmt::car(message))) {
        const pmt::pmt_t given =
            pmt::dict_ref(pmt::car(message), pmt::mp("noise_var"), pmt::PMT_NIL);
        if (!pmt::is_null(given)) {
            noise_var = pmt::to_float(given);
        }
    }
    set(pmt::c32vector_elements(values), noise_var);
}

void channel_input::update()
{
    if (d_is_stale.exchange(false)) {
        const std::scoped_lock lock(d_mutex);
        d_in_use = d_given;
        d_changed = true;
    }
}

kernel::channel_snapshot channel_input::at(double /*time*/)
{
    return {d_in_use.response.empty() ? nullptr : d_in_use.response.data(), d_in_use.noise_var, 0,
            std::exchange(d_changed, false)};
}

} // namespace gr::postofdm
