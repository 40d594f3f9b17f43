// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/filter_loops.h"

#include <gnuradio/postofdm/channel/fading_channel.h>
#include <gnuradio/postofdm/dsp/fft.h>

namespace gr::postofdm::kernel {

/**
 * The gains of all paths as a function of time, counted in periods of the maximum Doppler shift.
 *
 * White noise at four samples a period is filtered by overlap-save and then interpolated. The noise
 * can be had at any index, so a block needs nothing from the one before it.
 */
class doppler_generator
{
public:
    doppler_generator(const std::vector<double>& powers, const fading_options& options);

    size_t size() const { return d_paths.size(); }
    void reset(uint64_t seed);

    /// Writes size() gains as [rx][tx][path]. `out` needs room for loop_overrun more.
    void evaluate(double cycles, cfloat* out);

private:
    struct path {
        uint64_t stream;
        float scattered;
        double direct;
        cdouble direct_at_start;
    };

    void filter_block(int64_t block);

    const std::vector<float>& d_filter;
    double d_los_doppler;
    bool d_has_direct_ray = false;
    std::vector<path> d_paths;
    uint64_t d_seed = 0;
    fft d_forward;
    fft d_inverse;
    std::optional<int64_t> d_block;
    aligned_vector<cfloat> d_samples; ///< The block, as [time][path].
    std::vector<weighted_offset> d_terms;
};

} // namespace gr::postofdm::kernel
