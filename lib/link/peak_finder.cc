// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/peak_finder.h"

#include "link/hann_window.h"
#include "link/power_statistics.h"

namespace gr::postofdm::kernel {
namespace {

constexpr size_t most_peaks = 24;
// A peak must be this unlikely, and at least this high above the floor.
constexpr double peak_sigmas = 5;
constexpr float least_height = 4;
// Echoes make hills that are this many times higher still, but unlike a tone's they are wide.
constexpr float hill_height = 3;
constexpr ptrdiff_t hill_carriers = 2;
// It reaches as far as the spectrum stays this high.
constexpr float edge_height = 2.5F;
// In carriers: how far the floor looks to each side, and how often it is taken.
constexpr ptrdiff_t floor_reach = 16;
constexpr size_t floor_step = 8;
constexpr float least_density = 1e-12F;

} // namespace

size_t peak_finder::fineness(size_t fft_size)
{
    return std::clamp<size_t>(32768 / fft_size, 1, 8);
}

peak_finder::peak_finder(const burst_format& format)
    : d_format(format), d_fineness(fineness(format.shape().fft_size())),
      d_forward(d_fineness * format.shape().fft_size(), fft::direction::forward),
      d_density(d_forward.size()), d_carrier_means(format.shape().fft_size()),
      d_floors(divide_up(d_carrier_means.size(), floor_step))
{
    d_high_bins.reserve(d_density.size());
    d_peaks.reserve(most_peaks);
}

double peak_finder::measure(const cfloat* samples, size_t count, size_t segment)
{
    if (d_window.size() != segment) {
        fill_hann_window(d_window, segment);
    }
    const size_t segments = divide_up(2 * (count - segment), segment) + 1;
    const auto scale = static_cast<float>(1 / (0.375 * segment * segments));
    cfloat* const input = d_forward.input();
    std::fill(input + segment, input + d_forward.size(), cfloat{});
    std::fill(d_density.begin(), d_density.end(), 0);
    for (size_t index = 0; index < segments; ++index) {
        const size_t first = index * (count - segment) / std::max<size_t>(segments - 1, 1);
        std::transform(d_window.begin(), d_window.end(), samples + first, input, std::multiplies());
        const cfloat* bins = d_forward.execute();
        for (size_t bin = 0; bin < d_density.size(); ++bin) {
            d_density[bin] += scale * std::norm(bins[bin]);
        }
    }
    return 1 + 1.8 * (count - segment) / segment;
}

void peak_finder::find_floors(double values_per_carrier)
{
    const size_t size = d_carrier_means.size();
    const float scale = 1 / (d_fineness * power_quantile(values_per_carrier, 0));
    std::fill(d_carrier_means.begin(), d_carrier_means.end(), 0);
    for (size_t carrier = 0, bin = wrap(-static_cast<ptrdiff_t>(d_fineness / 2), d_density.size());
         carrier < size; ++carrier) {
        for (size_t k = 0; k < d_fineness; ++k, bin = bin + 1 == d_density.size() ? 0 : bin + 1) {
            d_carrier_means[carrier] += scale * d_density[bin];
        }
    }
    const carrier_map& used = d_format.layout().carriers();
    d_scratch.resize(used.size());
    used.gather(d_carrier_means.data(), d_scratch.data());
    const float in_band = std::max(median(d_scratch), least_density);

    // A neighbouring user or a hill of the channel's response raises the floor.
    for (size_t index = 0; index < d_floors.size(); ++index) {
        const auto middle = static_cast<ptrdiff_t>(index * floor_step + floor_step / 2);
        d_scratch.resize(std::min<size_t>(2 * floor_reach + 1, size));
        carrier_band{middle - floor_reach, d_scratch.size()}.for_each_run(
            size, [&](size_t offset, size_t first, size_t length) {
                std::copy_n(&d_carrier_means[first], length, &d_scratch[offset]);
            });
        d_floors[index] = std::max(in_band, median(d_scratch));
    }
}

float peak_finder::floor_at(ptrdiff_t bin) const
{
    return d_floors[wrap(bin, d_density.size()) / (d_fineness * floor_step)];
}

bool peak_finder::stands_out(size_t bin, float height) const
{
    const auto carrier = static_cast<ptrdiff_t>((bin + d_fineness / 2) / d_fineness);
    const auto mean_at = [&](ptrdiff_t distance) {
        return d_carrier_means[wrap(carrier + distance, d_carrier_means.size())];
    };
    const float floor = floor_at(static_cast<ptrdiff_t>(bin));
    const float beside = (mean_at(-hill_carriers) + mean_at(hill_carriers)) / 2;
    return d_density[bin] > height * std::clamp(beside, floor, hill_height * floor);
}

peak_finder::peak peak_finder::take(ptrdiff_t top, ptrdiff_t gap)
{
    const size_t size = d_density.size();
    const float floor = floor_at(top);
    const auto reach = static_cast<ptrdiff_t>(std::min(floor_reach * d_fineness, size / 8));
    const auto edge = [&](ptrdiff_t step) {
        ptrdiff_t last = 0;
        for (ptrdiff_t distance = 1; distance <= std::min(last + gap, reach); ++distance) {
            if (d_density[wrap(top + step * distance, size)] > edge_height * floor) {
                last = distance;
            }
        }
        return top + step * last;
    };
    const ptrdiff_t low = edge(-1);
    const ptrdiff_t high = edge(1);
    double sum = 0;
    double moment = 0;
    for (ptrdiff_t bin = low; bin <= high; ++bin) {
        float& density = d_density[wrap(bin, size)];
        sum += density;
        moment += 1.0 * density * bin;
        density = 0;
    }
    const double centre = moment / sum;
    return {std::remainder(centre / size, 1), (std::max(centre - low, high - centre) + 1) / size,
            floor};
}

const std::vector<peak_finder::peak>& peak_finder::find(const cfloat* samples, size_t count)
{
    const size_t segment = std::min(count, d_density.size());
    const double values = measure(samples, count, segment);
    find_floors(std::max(1.0, 1.0 * count / d_carrier_means.size()));

    const float height = std::max(least_height, power_quantile(values, peak_sigmas));
    const float lowest = height * *std::min_element(d_floors.begin(), d_floors.end());
    d_high_bins.clear();
    for (uint32_t bin = 0; bin < d_density.size(); ++bin) {
        if (d_density[bin] > lowest && stands_out(bin, height)) {
            d_high_bins.push_back(bin);
        }
    }
    std::sort(d_high_bins.begin(), d_high_bins.end(),
              [this](uint32_t left, uint32_t right) { return d_density[left] > d_density[right]; });
    d_peaks.clear();
    for (const uint32_t bin : d_high_bins) {
        if (d_density[bin] > 0 && d_peaks.size() < most_peaks) {
            d_peaks.push_back(take(bin, static_cast<ptrdiff_t>(2 * d_density.size() / segment)));
        }
    }
    return d_peaks;
}

} // namespace gr::postofdm::kernel
