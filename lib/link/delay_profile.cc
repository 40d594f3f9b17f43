// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/delay_profile.h>

#include <algorithm>

namespace gr::postofdm::kernel {
namespace {

// An echo stands this far above the median, which noise reaches about once in 10^7 samples.
constexpr float over_median = 23;
// It also stands above the strongest path's side lobes.
constexpr float under_peak = 3e-3F;

} // namespace

window_placement place_window(const float* powers, size_t size, size_t strongest, size_t reach,
                              size_t guard, float* scratch)
{
    std::copy_n(powers, size, scratch);
    std::nth_element(scratch, scratch + size / 2, scratch + size);
    const float peak = powers[strongest];
    const float threshold =
        std::clamp(over_median * scratch[size / 2], under_peak * peak, peak / 2);

    const auto limit = static_cast<ptrdiff_t>(std::min(reach, (size - 1) / 2));
    std::rotate_copy(powers, powers + wrap(static_cast<ptrdiff_t>(strongest) - limit, size),
                     powers + size, scratch);
    const auto echo = [=](ptrdiff_t delay) {
        return scratch[limit + delay] >= threshold ? scratch[limit + delay] : 0;
    };
    ptrdiff_t first = -limit;
    ptrdiff_t last = limit;
    while (first < 0 && echo(first) == 0) {
        ++first;
    }
    while (last > 0 && echo(last) == 0) {
        --last;
    }

    const double centre = (first + last) / 2.0;
    const auto tolerated = static_cast<ptrdiff_t>(guard);
    if (last - first <= tolerated) {
        return {std::lround(centre - guard / 2.0), centre};
    }
    // Otherwise minimise the power-weighted square of the excess delay, whose slope is monotonic.
    const auto pulls_later = [&](ptrdiff_t start) {
        double pull = 0;
        for (ptrdiff_t delay = first; delay <= last; ++delay) {
            const double past_start = delay - start - 0.5;
            pull += echo(delay) * (past_start - std::clamp<double>(past_start, 0, guard));
        }
        return pull > 0;
    };
    ptrdiff_t low = first;
    ptrdiff_t high = last - tolerated;
    while (low < high) {
        const ptrdiff_t middle = low + (high - low) / 2;
        if (pulls_later(middle)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return {low, centre};
}

} // namespace gr::postofdm::kernel
