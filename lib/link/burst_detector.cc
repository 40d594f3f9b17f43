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
// Strong tones must not raise that mean, so it is taken again with each bin capped at this many
// times the last, for as long as that lowers it this much, and by 40 dB at most.
constexpr float cap_ratio = 2;
constexpr float worthwhile_fall = 0.6F;
constexpr float deepest_fall = 1e-4F;
constexpr size_t frames_per_fall = 4;
// This many triggers, between which the coherence never fell to this share of the threshold, come
// from something steady: tones, or pulses at the preamble's period.
constexpr size_t steady_triggers = 3;
constexpr float steady_share = 0.01F;
// A bin that agrees with them this well then needs this many times its power for half a vote.
constexpr float steady_coherence = 0.5F;
constexpr float handicap_ratio = 16;
// Handicaps lapse after this many times the patience, so that those of noisy bins do not add up.
constexpr size_t steady_lifetime = 200;

} // namespace

burst_detector::burst_detector(const burst_format& format)
    : d_bank(hann_window(format.lead_in().period()), format.lead_in().period(), 1),
      d_band(format.searched_tones()),
      d_stride(divide_up(d_band.count, loops::filter_block) * loops::filter_block),
      d_products(2 * format.lead_in().periods() - 3), d_patience(4 + d_products / 4),
      d_threshold(false_alarm_exponent * variance_factor * d_band.count / d_products),
      d_spectra(3 * d_stride), d_history(3 * d_stride * d_products), d_sums(3 * d_stride),
      d_softening(d_stride, edge_share * softening / d_band.count), d_handicaps(d_stride)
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
    d_triggers_in_a_row = d_handicaps_end = 0;
    std::fill(d_handicaps.begin(), d_handicaps.end(), 0);
}

float burst_detector::soft_floor()
{
    const float* const powers = &d_sums[2 * d_stride];
    const float plain = loops::capped_sum(powers, d_softening.data(), INFINITY, d_stride) + 1e-30F;
    if ((d_frames - d_products - 2) % frames_per_fall != 0) {
        return d_floor_share * plain;
    }
    float floor = plain;
    while (floor > deepest_fall * plain) {
        const float capped =
            loops::capped_sum(powers, d_softening.data(), cap_ratio / softening * floor, d_stride);
        if (!(capped < worthwhile_fall * floor)) {
            break;
        }
        floor = capped;
    }
    d_floor_share = std::max(floor / plain, deepest_fall);
    return d_floor_share * plain;
}

void burst_detector::note_trigger()
{
    const cfloat direction = d_last_direction = d_peak / std::abs(d_peak);
    if (++d_triggers_in_a_row < steady_triggers) {
        return;
    }
    for (size_t bin = 0; bin < d_stride; ++bin) {
        const float power = d_sums[2 * d_stride + bin];
        if (d_sums[bin] * direction.real() + d_sums[d_stride + bin] * direction.imag() >
            steady_coherence * power) {
            d_handicaps[bin] = handicap_ratio * power;
        }
    }
    if (d_handicaps_end == 0) {
        d_handicaps_end = d_frames + steady_lifetime * d_patience;
    }
}

void burst_detector::review_handicaps()
{
    // A handicap falls with its bin's power, so it ends with its cause.
    const float ratio = d_frames < d_handicaps_end ? 2 * handicap_ratio : 0;
    std::transform(d_handicaps.begin(), d_handicaps.end(), &d_sums[2 * d_stride],
                   d_handicaps.begin(),
                   [=](float handicap, float power) { return std::min(handicap, ratio * power); });
    d_handicaps_end = ratio == 0 ? 0 : d_handicaps_end;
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
    if (d_handicaps_end != 0) {
        review_handicaps();
    }
    return loops::summed_coherence(d_sums.data(), d_handicaps.data(), soft_floor(), d_stride);
}

std::optional<burst_detector::trigger> burst_detector::step(const cfloat* frame)
{
    const cfloat now = coherence(frame);
    if (d_triggers_in_a_row > 0 &&
        (now * std::conj(d_last_direction)).real() < std::sqrt(steady_share * d_threshold)) {
        d_triggers_in_a_row = 0;
    }
    if (std::norm(now) > std::max(d_threshold, std::norm(d_peak))) {
        d_peak = now;
        d_peak_age = 0;
        return std::nullopt;
    }
    if (d_peak == cfloat{} || ++d_peak_age < d_patience) {
        return std::nullopt;
    }
    const double frequency = std::arg(d_peak) / (2 * pi * frame_length());
    note_trigger();
    d_peak = 0;
    return trigger{-static_cast<ptrdiff_t>(look_back()), frequency};
}

} // namespace gr::postofdm::kernel
