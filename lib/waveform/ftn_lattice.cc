// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ftn_lattice.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

#include <algorithm>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t longest_overlap = 32;

double reduced_centre(const std::vector<float>& pulse, double energy, size_t fft_size)
{
    double moment = 0;
    for (size_t k = 0; k < pulse.size(); ++k) {
        moment += 1.0 * k * pulse[k] * pulse[k];
    }
    return std::remainder(std::round(2 * moment / energy) / 2, fft_size / 2.0);
}

} // namespace

ftn_lattice::ftn_lattice(std::vector<float> pulse, size_t fft_size, double tau)
    : d_pulse(std::move(pulse)), d_energy(checked_pulse_energy(d_pulse)),
      d_fft_size(checked_oqam_size(fft_size)),
      // A product such as 0.58 * 50 falls just short of its whole value.
      d_hop(static_cast<size_t>(require_range("tau", tau, 0.5, 1) * fft_size / 2 + 1e-9)),
      d_centre(reduced_centre(d_pulse, d_energy, fft_size)),
      d_reach(static_cast<int>((d_pulse.size() - 1) / d_hop)), d_factors(4 * fft_size)
{
    require_range("the length of pulse", d_pulse.size(), fft_size / 2.0,
                  longest_overlap * fft_size);
    const auto half = static_cast<ptrdiff_t>(fft_size / 2);
    for (ptrdiff_t n = 0; n < 4; ++n) {
        for (ptrdiff_t m = -half; m < half; ++m) {
            d_factors[n * fft_size + wrap(m, fft_size)] =
                power_of_i(n + m) * cfloat(phasor(-m * d_centre / fft_size));
        }
    }

    analysis_bank bank(d_pulse, fft_size, 1 / d_energy);
    const auto taps = static_cast<ptrdiff_t>(d_pulse.size());
    std::vector<cfloat> shifted(taps);
    for (ptrdiff_t q = -d_reach; q <= d_reach; ++q) {
        for (ptrdiff_t k = 0; k < taps; ++k) {
            const ptrdiff_t tap = k - q * static_cast<ptrdiff_t>(d_hop);
            shifted[k] = tap >= 0 && tap < taps ? d_pulse[tap] : 0;
        }
        const cfloat* const bins = bank.analyse(shifted.data());
        d_overlaps.insert(d_overlaps.end(), bins, bins + fft_size);
    }
}

ptrdiff_t ftn_lattice::origin(size_t symbol) const
{
    // Half a period more for each symbol gives the factor (-1)^(nm).
    return -static_cast<ptrdiff_t>(symbol % d_fft_size * (d_hop + d_fft_size / 2) % d_fft_size);
}

size_t ftn_lattice::period() const
{
    return std::lcm(d_fft_size / std::gcd(d_fft_size, d_hop), size_t{4});
}

float ftn_lattice::alias_sign() const
{
    return d_centre == std::round(d_centre) ? 1 : -1;
}

cdouble ftn_lattice::coupling(ptrdiff_t m, ptrdiff_t n, int p, int q) const
{
    if (std::abs(q) > d_reach) {
        return 0;
    }
    const cfloat overlap = d_overlaps[(q + d_reach) * d_fft_size + wrap(-p, d_fft_size)];
    const double start = wrap(n, d_fft_size) * d_hop % d_fft_size;
    return cdouble(overlap * power_of_i(p + q + 2 * (n * p + q * m + p * q))) *
           phasor(p * (start - d_centre) / d_fft_size);
}

} // namespace gr::postofdm::kernel
