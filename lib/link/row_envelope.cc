// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/row_envelope.h"

#include "link/peak_finder.h"

namespace gr::postofdm::kernel {

row_envelope::row_envelope(const burst_format& format) : d_format(format), d_sums(1, 0)
{
    const waveform& shape = format.shape();
    const std::vector<float>& pulse = shape.pulse();
    if (format.body_length(1) == pulse.size() + shape.row_hop() / 2) {
        d_stagger = shape.row_hop() / 2;
    }
    const double energy = checked_pulse_energy(pulse);
    fft forward(peak_finder::fineness(shape.fft_size()) * shape.fft_size(),
                fft::direction::forward);
    for (size_t k = 0; k < pulse.size(); ++k) {
        d_powers.push_back(static_cast<float>(1.0 * pulse[k] * pulse[k] / energy));
        d_sums.push_back(d_sums.back() + d_powers.back());
        forward.input()[k % forward.size()] += static_cast<float>(pulse[k] / std::sqrt(energy));
    }
    const cfloat* bins = forward.execute();
    for (size_t bin = 0; bin < forward.size(); ++bin) {
        d_spectrum.push_back(std::norm(bins[bin]) / shape.fft_size());
    }
}

double row_envelope::share(size_t part, ptrdiff_t first, ptrdiff_t end) const
{
    const auto sum_before = [&](ptrdiff_t sample) {
        return d_sums[std::clamp<ptrdiff_t>(sample - part * d_stagger, 0, d_powers.size())];
    };
    return sum_before(end) - sum_before(first);
}

float row_envelope::leakage(double distance) const
{
    const double bins = distance * d_spectrum.size() / d_format.shape().fft_size();
    return d_spectrum[wrap(std::lround(bins), d_spectrum.size())];
}

const std::vector<float>& row_envelope::expected_power(const burst_samples& burst, size_t rows)
{
    d_expected.assign(burst.count, 0);
    const preamble& lead_in = d_format.lead_in();
    const size_t skipped = lead_in.body_start() - burst.body_start;
    for (size_t k = 0; k < std::min(burst.count, lead_in.samples().size() - skipped); ++k) {
        const double taper =
            lead_in.mean_taper(static_cast<ptrdiff_t>(skipped + k - lead_in.period() / 2));
        d_expected[k] = static_cast<float>(taper * taper);
    }
    const burst_layout& layout = d_format.layout();
    const size_t hop = d_format.shape().row_hop();
    const double boost = (layout.pilot_power() + d_format.shape().pinning_power() - 1) *
                         layout.pilots().size() / layout.carriers().size();
    for (size_t symbol = 0; symbol < 2 * rows; ++symbol) {
        const size_t first =
            std::min(burst.count, burst.body_start + symbol / 2 * hop + symbol % 2 * d_stagger);
        const auto energy =
            static_cast<float>(hop / 2.0 * (layout.has_pilots(symbol / 2, rows) ? 1 + boost : 1));
        float* const powers = d_expected.data() + first;
        for (size_t k = 0; k < std::min(d_powers.size(), burst.count - first); ++k) {
            powers[k] += energy * d_powers[k];
        }
    }
    return d_expected;
}

} // namespace gr::postofdm::kernel
