// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/turbo_bicm.h>
#include <gnuradio/postofdm/waveform/ftn_equaliser.h>
#include <gnuradio/postofdm/waveform/ftn_matched_filter.h>
#include <gnuradio/postofdm/waveform/ftn_modulator.h>

#include <optional>
#include <string>

namespace gr::postofdm::kernel {

/// All that describes an ftn_codec but its lattice. docs/ftn.md explains each.
struct ftn_settings {
    /// Of a complex symbol: 2, 4, 6 or 8.
    size_t bits_per_symbol = 2;
    /// Empty means all.
    std::vector<int> carriers;
    size_t data_bits = 7678;
    std::string generators = "1,5/7";
    /// By default that of the generators.
    std::optional<double> code_rate;
    sipc precoding;
    std::optional<double> precoded_rate;
    bool protect_bits = false;
    bool protect_positions = false;

    ftn_equaliser_settings equaliser;
    /// By default usual_feedback().
    std::optional<turbo_feedback> feedback;
    /// Log-MAP, and otherwise max-log, in demapper and decoder.
    bool exact = true;
    bool early_stop = true;
};

inline turbo_feedback usual_feedback(const ftn_equaliser_settings& equaliser)
{
    const bool is_joint = equaliser.along == ftn_equaliser_settings::kind::joint;
    return is_joint ? turbo_feedback::expectation : turbo_feedback::a_posteriori;
}

/// Frames of bits to bursts of faster-than-Nyquist OQAM, and back by turbo equalisation.
class ftn_codec : private soft_equaliser
{
public:
    static constexpr float most_noise = 1e30F;

    ftn_codec(const ftn_lattice& lattice, const ftn_settings& settings);

    const ftn_lattice& lattice() const { return d_modulator.lattice(); }
    const soft_code& code() const { return d_loop.code(); }
    size_t data_bits() const { return code().data_bits(); }
    /// The real symbols on each carrier, and the samples, of a frame.
    size_t symbols() const { return d_frame.symbols; }
    size_t samples() const { return lattice().length(symbols()); }

    void encode(const uint8_t* bits, cfloat* samples);

    /**
     * `noise_var` is per complex sample; samples that are not finite count as zero. Returns the
     * iterations that it ran. `history`, unless null, gets the bits after each of `iterations`,
     * with the last ones repeated after an early stop.
     */
    size_t decode(const cfloat* samples, float noise_var, size_t iterations, uint8_t* bits,
                  uint8_t* history = nullptr);

    /// See turbo_bicm::transfer().
    void transfer(const cfloat* samples, float noise_var, const float* priors, size_t passes,
                  float* llr);

private:
    /// Where the loop's symbols lie in the grid. The last row may be partly empty.
    struct frame_layout {
        size_t symbols;
        std::vector<uint32_t> places;
        std::vector<size_t> group_ends;
    };

    static frame_layout lay_out(const carrier_map& carriers, const ftn_settings& settings);
    turbo_bicm make_loop(size_t fft_size, const ftn_settings& settings);
    void observe(const cfloat* samples, float noise_var);
    void scatter(const float* values);
    void estimate(size_t group, const float* means, const float* variances, float* estimates,
                  float* errors) override;

    ftn_modulator d_modulator;
    ftn_matched_filter d_filter;
    carrier_map d_carriers;
    ftn_equaliser d_equaliser;
    frame_layout d_frame;
    turbo_bicm d_loop;
    bool d_stops_early;
    aligned_vector<cfloat> d_samples;
    aligned_vector<float> d_values;
    aligned_vector<float> d_grid;
    aligned_vector<float> d_estimates;
    aligned_vector<float> d_errors;
};

} // namespace gr::postofdm::kernel
