// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ufofdm_waveform.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/ufofdm_modulator.h>

namespace gr::postofdm::kernel {
namespace {

// The link weighs all pilots alike, so none may be much noisier than the rest.
constexpr double deepest_droop_db = 20;

/// The root of a symbol's mean power, sample by sample, over the carriers of a subband.
std::vector<float> envelope(const ufofdm_layout& layout)
{
    const size_t plateau = layout.symbol_length() - layout.ramp();
    std::vector<double> powers(layout.symbol_length());
    for (size_t q = 0; q < layout.subband_size(); ++q) {
        const std::vector<cdouble> rise = layout.rise(q);
        for (size_t n = 0; n < powers.size(); ++n) {
            const cdouble fallen = n < plateau ? 0 : rise[n - plateau];
            powers[n] += std::norm(rise[std::min(n, layout.ramp())] - fallen);
        }
    }
    std::vector<float> amplitudes(powers.size());
    std::transform(powers.begin(), powers.end(), amplitudes.begin(),
                   [&](double power) { return std::sqrt(power / layout.subband_size()); });
    return amplitudes;
}

double mean_noise_gain(const ufofdm_layout& layout)
{
    std::vector<double> losses(layout.subband_size());
    double sum = 0;
    for (size_t q = 0; q < losses.size(); ++q) {
        losses[q] = 1 / std::norm(layout.gain(q));
        sum += losses[q];
    }
    const auto [least, most] = std::minmax_element(losses.begin(), losses.end());
    const double droop_db = 10 * std::log10(*most / *least);
    require(droop_db <= deepest_droop_db, "the filter's droop over a subband, in dB,", droop_db,
            "at most 20 for the link; use precompensate, a smaller subband_size or fewer taps");
    const double size = layout.fft_size();
    return sum / losses.size() * (size + layout.ramp()) / (size * size);
}

} // namespace

ufofdm_waveform::ufofdm_waveform(const ufofdm_layout& layout)
    : waveform(std::make_shared<ufofdm_modulator>(layout),
               std::make_shared<ufofdm_demodulator>(layout), envelope(layout)),
      d_probe(layout), d_probed(layout.fft_size()), d_probe_noise_gain(mean_noise_gain(layout))
{
    d_probe.set_band(layout.carriers().band());
}

const cfloat* ufofdm_waveform::probe(const cfloat* samples, size_t row)
{
    d_probe.demodulate(samples, row, 1, d_flat, d_probed.data(), nullptr);
    return d_probed.data();
}

} // namespace gr::postofdm::kernel
