// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm::kernel {

/**
 * Holds a signal's peak power to `max_papr_db` over its mean, within 0.2 dB.
 *
 * The signal is oversampled four times. From each peak above the limit, a pulse as high as the
 * excess is subtracted, until none is left. The pulse's spectrum lies within the carriers, so a
 * receiver sees some more noise, and a neighbour sees nothing. Buffers grow to the longest signal.
 */
class peak_reducer
{
public:
    static constexpr double lowest_papr_db = 3;
    static constexpr double highest_papr_db = 20;
    static constexpr size_t oversampling = 4;

    /// `carriers` are as for carrier_map.
    peak_reducer(double max_papr_db, size_t fft_size, const std::vector<int>& carriers = {});

    /// Returns `max_papr_db` if it is allowed, and throws otherwise.
    static double checked(double max_papr_db);
    void set_max_papr_db(double max_papr_db);

    /// How far the cancelling of one peak reads and writes on either side, in samples.
    size_t reach() const { return d_half_pulse + d_half_filter; }

    /**
     * Reduces a whole signal in place, against the mean power that it has afterwards. Values that
     * are not finite become zero. Returns the gain of the undistorted part, a little below one.
     */
    float reduce(cfloat* samples, size_t count);

    /**
     * The same for a piece of a stream: only peaks from `first` to before `last` are cancelled, and
     * samples that are exactly zero count as a pause, which has no part in the mean.
     */
    void reduce_part(cfloat* samples, size_t count, size_t first, size_t last);

private:
    void design_pulse(const carrier_map& carriers);
    void design_filters(const carrier_map& carriers);

    cfloat* plane(size_t phase);
    /// Value `index` of the oversampled signal. It is zero or a filter's tail beyond the ends.
    cfloat fine(ptrdiff_t index);
    void load(cfloat* samples, size_t count);
    void add_correction(cfloat* samples);
    void interpolate(ptrdiff_t first, ptrdiff_t last);
    void settle(size_t first, size_t last, size_t active);
    bool sweep(ptrdiff_t first, ptrdiff_t last, float limit, float amplitude);
    void cancel(ptrdiff_t index, float amplitude);

    double d_ratio = 1;
    size_t d_half_pulse = 0;
    size_t d_half_filter = 0;
    /// Row r holds the pulse at the times n + (r - 3) / 4, between a few zeros.
    aligned_vector<cfloat> d_pulse;
    /// As it is for carriers that mirror about zero.
    bool d_is_real = false;
    /// The two doublings of the rate.
    std::vector<vec::term> d_halves;
    std::vector<vec::term> d_quarters;

    /// Plane p holds the signal at the times n + p / 4, with room for the filters at each end.
    aligned_vector<cfloat> d_planes;
    /// One more plane sums what plane 0 gains, as that plane's rounding would show as leakage.
    static constexpr size_t correction = oversampling;
    size_t d_stride = 0;
    size_t d_count = 0;
};

} // namespace gr::postofdm::kernel
