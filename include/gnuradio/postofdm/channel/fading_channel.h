// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::postofdm::kernel {

class doppler_generator;
class path_delays;

struct fading_options {
    /// The Doppler spectrum of the scattered power: "jakes" or "flat".
    std::string doppler_spectrum = "jakes";
    /// Direct over scattered power (linear; may be infinite) of the first paths. The rest have 0.
    std::vector<double> k_factors;
    /// The shift of the direct rays as a fraction of the maximum, -1 to 1.
    double los_doppler = 0.7;
    int tx_antennas = 1;
    int rx_antennas = 1;
};

/**
 * Multipath Rayleigh or Rice fading: y_r[n + latency] = sum over t, p of g_rtp(n) x_t(n - delay_p).
 *
 * The gains g are independent between paths and antenna pairs, have the mean `powers`, and depend
 * on the seed and the time n alone. Delays are in samples, and `doppler` in cycles per sample.
 */
class fading_channel
{
public:
    fading_channel(const std::vector<double>& delays, const std::vector<double>& powers,
                   double doppler, uint64_t seed, const fading_options& options = {});
    fading_channel(fading_channel&& other) noexcept;
    fading_channel& operator=(fading_channel&& other) noexcept;
    ~fading_channel();

    size_t paths() const { return d_paths; }
    size_t tx_antennas() const { return d_tx_antennas; }
    size_t rx_antennas() const { return d_rx_antennas; }
    double doppler() const { return d_doppler; }
    /// 0 if every delay is whole; otherwise up to 15, so that the interpolation is causal.
    size_t latency() const;
    /// The samples taken since the last reset.
    uint64_t time() const { return d_time; }

    /// Starts another draw at time 0, with silence before it.
    void reset(uint64_t seed);
    /// Changes the speed of the fading from the next output on, with no jump in the gains.
    void set_doppler(double doppler);

    /// Takes `count` samples for each transmit antenna and gives as many for each receive antenna.
    void apply(const cfloat* const* in, size_t count, cfloat* const* out);
    /// The same, for one antenna at each end. `out` may be `in`.
    void apply(const cfloat* in, size_t count, cfloat* out);
    /// What apply() would give. The channel stays where it is.
    void preview(const cfloat* const* in, size_t count, cfloat* const* out);

    /// Writes g as [count][rx][tx][path] for any times, past or future, since the last set_doppler.
    void path_gains(const double* times, size_t count, cfloat* out);
    /// Writes the applied response, less the latency, as [count][rx][tx][FFT bin].
    void frequency_response(const double* times, size_t count, size_t fft_size, cfloat* out);

private:
    int64_t output_time() const;
    double doppler_cycles(int64_t time) const;
    void use_doppler(double doppler);
    void load_segment(int64_t segment);
    void gains_at(double time, cfloat* out);

    size_t d_paths;
    size_t d_tx_antennas;
    size_t d_rx_antennas;
    std::unique_ptr<path_delays> d_delays;
    std::unique_ptr<path_delays> d_saved_delays;
    std::unique_ptr<doppler_generator> d_generator;
    uint64_t d_time = 0;

    double d_doppler = 0;
    std::optional<int64_t> d_change_time;
    double d_cycles_at_change = 0;

    // Within a segment the gains move in a straight line.
    int64_t d_segment_size = 1;
    std::optional<int64_t> d_segment;
    aligned_vector<cfloat> d_gains_from;
    aligned_vector<cfloat> d_gains_to;

    aligned_vector<cfloat> d_delayed;
    aligned_vector<cfloat> d_mixed;
    size_t d_response_size = 0;
    aligned_vector<cfloat> d_path_responses;
};

} // namespace gr::postofdm::kernel
