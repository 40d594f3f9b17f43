// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/window_demodulator.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

#include <array>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t highest_degree = 2;

std::vector<size_t> node_indices(size_t symbols, size_t degree)
{
    require(degree <= highest_degree && degree < symbols, "degree", degree,
            "0, 1 or 2, and less than block_symbols");
    const size_t last = symbols - 1;
    if (degree == 1) {
        const size_t low = std::lround(last / 2.0 - symbols / std::sqrt(12.0));
        return {low, last - low};
    }
    return degree == 0 ? std::vector{symbols / 2} : std::vector{size_t{0}, symbols / 2, last};
}

} // namespace

window_demodulator::window_demodulator(const std::vector<float>& pulse, size_t fft_size,
                                       symbol_window window, std::optional<size_t> delta,
                                       std::optional<size_t> degree)
    : d_pulse_length(pulse.size()), d_pulse_energy(checked_pulse_energy(pulse)),
      d_filter(pulse, fft_size, window, delta), d_forward(window.size, fft::direction::forward),
      d_is_polynomial(degree), d_moved_response(window.symbols > 1 ? window.size : 0)
{
    for (const size_t index : node_indices(window.symbols, degree.value_or(0))) {
        d_nodes.push_back({index, {}});
    }
    set_band(d_filter.band());
}

void window_demodulator::set_band(carrier_band band)
{
    d_filter.set_band(band);
    d_spectrum.assign(d_filter.planes_size(), 0);
    d_products.assign(d_nodes.size() * d_spectrum.size(), 0);
    ++d_version;
}

channel_snapshot window_demodulator::ask(channel_state& channel, size_t symbol)
{
    const channel_snapshot now = channel.at((symbol * d_filter.fft_size() + d_pulse_length) / 2.0);
    d_version += now.changed ? 1 : 0;
    return now;
}

void window_demodulator::transform(const request& wanted, ptrdiff_t shift)
{
    d_shift = shift;
    const cfloat* samples = wanted.samples + shift;
    if (wanted.readable < d_forward.size()) {
        cfloat* padded = d_forward.input();
        std::fill(std::copy_n(samples, wanted.readable, padded), padded + d_forward.size(), 0);
        samples = padded;
    }
    d_filter.decompose(d_forward.execute(samples), d_spectrum.data());
}

bool window_demodulator::is_current(const node& kept, const channel_snapshot& now) const
{
    return kept.version == d_version && kept.lateness == now.shift - d_shift;
}

const cfloat* window_demodulator::moved_response(const channel_snapshot& now)
{
    const cfloat* response = now.response;
    if (now.shift == d_shift) {
        return response;
    }
    // The channel would move the window, which has to stay where it is for all its symbols.
    if (response == nullptr) {
        std::fill(d_moved_response.begin(), d_moved_response.end(), 1);
        response = d_moved_response.data();
    }
    vec::shift_frequency(d_moved_response.data(), response, 0, 1,
                         1.0 * (d_shift - now.shift) / d_forward.size(), d_forward.size());
    return d_moved_response.data();
}

const float* window_demodulator::equalise(node& kept, const channel_snapshot& now, float* out,
                                          bool is_last_use)
{
    const auto noise = static_cast<float>(now.noise_var / d_pulse_energy);
    const bool is_reused = is_current(kept, now);
    // Taps are worth keeping only while the channel holds still for more than one window.
    const bool keeps_taps = is_reused || kept.is_reused;
    const bool has_taps = is_reused && kept.has_taps;
    kept.version = d_version;
    kept.lateness = now.shift - d_shift;
    kept.is_reused = is_reused;
    kept.has_taps = keeps_taps;
    if (!keeps_taps) {
        kept.equaliser.apply_once(d_filter, moved_response(now), noise, d_spectrum.data(), out);
        return out;
    }
    if (!has_taps) {
        kept.equaliser.set(d_filter, moved_response(now), noise);
    }
    out = is_last_use ? d_spectrum.data() : out;
    kept.equaliser.apply(d_filter, d_spectrum.data(), out);
    return out;
}

void window_demodulator::finish(const request& wanted, size_t index, const node& nearest,
                                float* values, float* variances)
{
    const size_t place = index * d_filter.fft_size();
    d_filter.apply(index, power_of_i(-static_cast<ptrdiff_t>(wanted.first_symbol + index)),
                   nearest.equaliser.gains(), values + place);
    if (variances != nullptr) {
        nearest.equaliser.copy_variances(d_filter, variances + place);
    }
}

void window_demodulator::equalise_each(const request& wanted, channel_state& channel, float* values,
                                       float* variances)
{
    node& only = d_nodes.front();
    for (size_t index = 0; index < wanted.symbols; ++index) {
        const channel_snapshot now = ask(channel, wanted.first_symbol + index);
        if (index == 0) {
            transform(wanted, now.shift);
        }
        if (index == 0 || !is_current(only, now)) {
            d_filter.load(equalise(only, now, d_products.data(), wanted.symbols == 1));
        }
        finish(wanted, index, only, values, variances);
    }
}

void window_demodulator::equalise_by_polynomial(const request& wanted, channel_state& channel,
                                                float* values, float* variances)
{
    const size_t size = d_spectrum.size();
    for (size_t k = 0; k < d_nodes.size(); ++k) {
        const channel_snapshot now = ask(channel, wanted.first_symbol + d_nodes[k].index);
        if (k == 0) {
            transform(wanted, now.shift);
        }
        equalise(d_nodes[k], now, &d_products[k * size], false);
    }
    if (d_nodes.size() == 1) {
        d_filter.load(d_products.data());
    }
    for (size_t index = 0; index < wanted.symbols; ++index) {
        std::array<vec::term, highest_degree + 1> lagrange{};
        size_t heaviest = 0;
        for (size_t k = 0; k < d_nodes.size(); ++k) {
            lagrange[k] = {static_cast<ptrdiff_t>(k * size), 1};
            for (const node& other : d_nodes) {
                const auto zero = static_cast<float>(other.index);
                lagrange[k].weight *=
                    &other == &d_nodes[k] ? 1 : (index - zero) / (d_nodes[k].index - zero);
            }
            heaviest = lagrange[k].weight > lagrange[heaviest].weight ? k : heaviest;
        }
        if (d_nodes.size() > 1) {
            vec::weighted_sum(d_spectrum.data(), d_products.data(), lagrange.data(), d_nodes.size(),
                              size);
            d_filter.load(d_spectrum.data());
        }
        finish(wanted, index, d_nodes[heaviest], values, variances);
    }
}

void window_demodulator::demodulate(const request& wanted, channel_state& channel, float* values,
                                    float* variances)
{
    // A window that is not full lacks the symbols that the polynomial rests on.
    if (d_is_polynomial && wanted.symbols == window().symbols) {
        equalise_by_polynomial(wanted, channel, values, variances);
    } else {
        equalise_each(wanted, channel, values, variances);
    }
}

} // namespace gr::postofdm::kernel
