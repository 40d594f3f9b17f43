// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/carriers.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <numeric>

namespace gr::postofdm::kernel {

carrier_map::carrier_map(size_t fft_size, const std::vector<int>& carriers)
    : d_fft_size(require_range("fft_size", fft_size, 2, largest_fft_size))
{
    const auto size = static_cast<int>(fft_size);
    const int lowest = -(size / 2);
    std::vector<bool> taken(fft_size);
    for (const int carrier : carriers) {
        const size_t bin = wrap(require_range("a carrier", carrier, lowest, size - 1), fft_size);
        require(!taken[bin], "a carrier", carrier, "in a bin that no other carrier takes");
        taken[bin] = true;
        d_bins.push_back(bin);
    }
    if (carriers.empty()) {
        d_bins.resize(fft_size);
        std::iota(d_bins.begin(), d_bins.end(), 0);
    }
    for (const size_t bin : d_bins) {
        if (d_runs.empty() || d_runs.back().bin + d_runs.back().length != bin) {
            d_runs.push_back({bin, 0});
        }
        ++d_runs.back().length;
    }
}

std::vector<int> carrier_map::ascending() const
{
    std::vector<int> carriers;
    carriers.reserve(size());
    for (const size_t bin : d_bins) {
        carriers.push_back(static_cast<int>(bin) -
                           static_cast<int>(2 * bin < d_fft_size ? 0 : d_fft_size));
    }
    std::sort(carriers.begin(), carriers.end());
    return carriers;
}

carrier_band carrier_map::band() const
{
    const std::vector<int> carriers = ascending();
    return {carriers.front(), static_cast<size_t>(carriers.back() - carriers.front() + 1)};
}

} // namespace gr::postofdm::kernel
