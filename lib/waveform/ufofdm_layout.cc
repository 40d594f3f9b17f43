// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ufofdm_layout.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <numeric>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t largest_table = size_t{1} << 24;
// Lifting a carrier by more than 80 dB would lift single precision's rounding into the signal.
constexpr double deepest_compensated_droop = 1e-4;

double magnitude_sum(const std::vector<cdouble>& taps)
{
    return std::accumulate(taps.begin(), taps.end(), 0.0,
                           [](double sum, cdouble tap) { return sum + std::abs(tap); });
}

ufofdm_settings checked(ufofdm_settings settings)
{
    const size_t size = require_range("fft_size", settings.fft_size, 2, largest_fft_size);
    const size_t width = require_range("subband_size", settings.subband_size, 1, size);
    require(width * (size / std::gcd(size, width)) <= largest_table, "subband_size", width,
            "such that its least common multiple with fft_size is at most 16777216");
    const size_t most_subbands = size / width;
    const size_t most_taps = std::min(largest_table / width, largest_fft_size);
    require_range("the number of subbands", settings.subbands.size(), 1, most_subbands);
    require_range("the number of taps", settings.taps.size(), 1, most_taps);
    const double sum = magnitude_sum(settings.taps);
    require(sum >= 1e-9 && sum <= 1e9, "the sum of the magnitudes of taps", sum,
            "from 1e-9 to 1e9");
    if (settings.cyclic_prefix) {
        require_range("cyclic_prefix", *settings.cyclic_prefix, 0, size);
        settings.taps = {1};
    }
    return settings;
}

std::vector<int> bins_of(const ufofdm_settings& settings)
{
    const auto width = static_cast<ptrdiff_t>(settings.subband_size);
    const auto furthest = static_cast<double>(divide_up(settings.fft_size, width));
    std::vector<bool> taken(settings.fft_size);
    std::vector<int> bins;
    for (const int subband : settings.subbands) {
        require_range("a subband", subband, -furthest, furthest - 1);
        for (ptrdiff_t q = 0; q < width; ++q) {
            const size_t bin = wrap(subband * width + settings.shift + q, settings.fft_size);
            require(!taken[bin], "a subband", subband, "clear of the others, modulo fft_size");
            taken[bin] = true;
            bins.push_back(static_cast<int>(bin));
        }
    }
    return bins;
}

} // namespace

ufofdm_layout::ufofdm_layout(ufofdm_settings settings)
    : d_settings(checked(std::move(settings))), d_carriers(fft_size(), bins_of(d_settings)),
      d_weights(subband_size(), 1)
{
    const double best = magnitude_sum(d_settings.taps);
    for (size_t q = 0; q < subband_size(); ++q) {
        const cdouble gain = rise(q).back();
        if (d_settings.precompensate) {
            require(std::abs(gain) >= deepest_compensated_droop * best, "subband_size",
                    subband_size(), "narrow enough to precompensate: the filter droops over 80 dB");
            d_weights[q] = 1 / std::abs(gain);
        }
        d_gains.push_back(gain * d_weights[q]);
    }
}

std::vector<cdouble> ufofdm_layout::rise(size_t q) const
{
    const size_t centre = subband_size() / 2;
    const double frequency = (static_cast<double>(centre) - static_cast<double>(q)) / fft_size();
    std::vector<cdouble> sums(d_settings.taps.size());
    cdouble sum = 0;
    for (size_t l = 0; l < sums.size(); ++l) {
        sum += d_settings.taps[l] * phasor(frequency * l);
        sums[l] = d_weights[q] * sum;
    }
    return sums;
}

} // namespace gr::postofdm::kernel
