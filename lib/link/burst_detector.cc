// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_detector.h>

#include "link/hann_window.h"
#include "link/loops.h"

namespace gr::postofdm::kernel {
namespace {

// Noise passes the threshold in about exp(-this) of all frames, and the preamble check sorts it
// out.
constexpr double false_alarm_exponent = 10;
// Neighbouring Hann bins and frames are alike, which widens the sum's spread by this factor.
constexpr double variance_factor = 2.04;
// Bins far weaker than the mean, such as a tone's skirts, lose their vote.
constexpr float softening = 0.05F;
// In that mean the bins at the band's edges count for less, as a strong neighbour may fill them.
constexpr float edge_share = 2e-3F;
constexpr int edge_bins = 2;

} // namespace

burst_detector::burst_detector(const burst_format& format)
    : d_bank(hann_window(format.lead_in().period()), format.lead_in().period(), 1),
      d_band(format.searched_tones()),
      d_stride(divide_up(d_band.count, loops::filter_block) * loops::filter_block),
      d_products(2 * format.lead_in().periods() - 3), d_patience(4 + d_products / 4),
      d_threshold(false_alarm_exponent * variance_factor * d_band.count / d_products),
      d_spectra(3 * d_stride), d_history(3 * d_stride * d_products), d_sums(3 * d_stride),
      d_softening(d_stride, edge_share * softening / d_band.count)
{
    const std::vector<int>& tones = format.lead_in().tone_bins();
    for (size_t tone = edge_bins; tone + edge_bins < tones.size(); ++tone) {
        if (tones[tone + edge_bins] - tones[tone - edge_bins] <= 4 * edge_bins) {
            d_softening[wrap(tones[tone] - d_band.first, frame_length())] =
                softening / tones.size();
        }
    }
    for (size_t slot = 0; slot < d_products; ++slot) {
        d_whole_history.push_back({static_cast<ptrdiff_t>(slot * d_sums.size()), 1});
    }
}

void burst_detector::reset()
{
    d_frames = 0;
    d_peak = 0;
}

cfloat burst_detector::coherence(const cfloat* frame)
{
    const cfloat* bins = d_bank.analyse(frame);
    cfloat* spectrum = &d_spectra[d_frames % 3 * d_stride];
    d_band.for_each_run(frame_length(), [=](size_t offset, size_t bin, size_t length) {
        std::copy_n(bins + bin, length, spectrum + offset);
    });
    const cfloat* period_before = &d_spectra[(d_frames + 1) % 3 * d_stride];
    loops::lag_products(&d_history[d_frames % d_products * d_sums.size()], spectrum, period_before,
                        d_stride);
    if (++d_frames < d_products + 2) {
        return 0;
    }
    // Summed afresh each time: a running sum would keep the rounding errors of a loud burst.
    vec::weighted_sum(d_sums.data(), d_history.data(), d_whole_history.data(), d_products,
                      d_sums.size());
    return loops::summed_coherence(d_sums.data(), d_softening.data(), d_stride);
}

std::optional<burst_detector::trigger> burst_detector::step(const cfloat* frame)
{
    const cfloat now = coherence(frame);
    if (std::norm(now) > std::max(d_threshold, std::norm(d_peak))) {
        d_peak = now;
        d_peak_age = 0;
        return std::nullopt;
    }
    if (d_peak == cfloat{} || ++d_peak_age < d_patience) {
        return std::nullopt;
    }
    const double frequency = std::arg(d_peak) / (2 * pi * frame_length());
    d_peak = 0;
    return trigger{-static_cast<ptrdiff_t>(look_back()), frequency};
}

} // namespace gr::postofdm::kernel
