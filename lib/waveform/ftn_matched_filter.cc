// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ftn_matched_filter.h>

#include "waveform/loops.h"
#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <numeric>

namespace gr::postofdm::kernel {
namespace {

// Keeps the reciprocal of a null finite.
constexpr float least_noise = 1e-20F;

/// The window holds a row, and at least a quarter of the FFT size on each side for the echoes.
receiver_geometry ftn_geometry(const ftn_lattice& lattice)
{
    const size_t size = lattice.fft_size();
    const size_t row = lattice.length(2);
    const size_t window = divide_up(row + size / 2, size) * size;
    return {size,   2 * lattice.hop(), lattice.tail(),     divide_up(window - row, 2),
            window, row / 2.0,         2.0 * lattice.hop()};
}

std::vector<float> central_power_spectrum(const ftn_lattice& lattice, fft& forward)
{
    std::copy(lattice.pulse().begin(), lattice.pulse().end(), forward.input());
    const cfloat* const bins = forward.execute();
    const auto one_carrier = static_cast<ptrdiff_t>(forward.size() / lattice.fft_size());
    std::vector<float> spectrum;
    for (ptrdiff_t bin = -one_carrier; bin <= one_carrier; ++bin) {
        spectrum.push_back(std::norm(bins[wrap(bin, forward.size())]) + least_noise);
    }
    vec::scale(spectrum.data(), spectrum.data(),
               1 / std::accumulate(spectrum.begin(), spectrum.end(), 0.0F), spectrum.size());
    return spectrum;
}

} // namespace

ftn_matched_filter::ftn_matched_filter(ftn_lattice lattice)
    : receiver(ftn_geometry(lattice)), d_lattice(std::move(lattice)), d_band{0, fft_size()},
      d_bank(d_lattice.pulse(), fft_size(), 1 / d_lattice.pulse_energy()),
      d_forward(geometry().response_size, fft::direction::forward),
      d_inverse(geometry().response_size, fft::direction::inverse),
      d_spectrum(central_power_spectrum(d_lattice, d_forward)), d_taps(d_forward.size()),
      d_fine_errors(d_forward.size() + d_spectrum.size()), d_gains(fft_size(), 1),
      d_variances(fft_size())
{
}

void ftn_matched_filter::set_channel(const channel_snapshot& now)
{
    const auto noise = static_cast<float>(now.noise_var * d_bank.noise_gain());
    d_is_flat = now.response == nullptr;
    if (d_is_flat) {
        std::fill(d_gains.begin(), d_gains.end(), 1.0F);
        std::fill(d_variances.begin(), d_variances.end(), noise);
        return;
    }
    // The errors are stored with a carrier's worth of their other end on each side.
    const size_t size = d_taps.size();
    const size_t fineness = size / fft_size();
    float* const errors = &d_fine_errors[fineness];
    const float* const response = as_floats(now.response);
    float* const taps = as_floats(d_taps.data());
    const float scale = 1.0F / size;
    for (size_t bin = 0; bin < size; ++bin) {
        const float real = response[2 * bin];
        const float imag = response[2 * bin + 1];
        const float inverse = 1 / (real * real + imag * imag + noise + least_noise);
        taps[2 * bin] = real * inverse * scale;
        taps[2 * bin + 1] = -imag * inverse * scale;
        errors[bin] = noise * inverse;
    }
    std::copy_n(errors + size - fineness, fineness, d_fine_errors.data());
    std::copy_n(errors, fineness, errors + size);
    d_band.for_each_run(fft_size(), [&](size_t /*offset*/, size_t first, size_t length) {
        for (size_t bin = first; bin < first + length; ++bin) {
            d_variances[bin] = std::inner_product(d_spectrum.begin(), d_spectrum.end(),
                                                  &d_fine_errors[bin * fineness], 0.0F);
        }
        loops::unbias(&d_gains[first], &d_variances[first], &d_variances[first], length);
    });
}

const cfloat* ftn_matched_filter::equalise(const cfloat* row)
{
    const size_t margin = geometry().margin;
    vec::multiply(d_inverse.input(), d_forward.execute(row - margin), d_taps.data(), d_taps.size());
    return d_inverse.execute() + margin;
}

template <size_t Stride>
void ftn_matched_filter::filter_symbol(const cfloat* samples, size_t symbol, float* values)
{
    const float* const bins = as_floats(d_bank.analyse(samples, d_lattice.origin(symbol)));
    const float* const factors = as_floats(d_lattice.factors(symbol));
    const float* const gains = d_gains.data();
    d_band.for_each_run(fft_size(), [=](size_t /*offset*/, size_t first, size_t length) {
        for (size_t bin = first; bin < first + length; ++bin) {
            values[Stride * bin] = gains[bin] * (bins[2 * bin] * factors[2 * bin] +
                                                 bins[2 * bin + 1] * factors[2 * bin + 1]);
        }
    });
}

void ftn_matched_filter::demodulate(const cfloat* samples, size_t first_row, size_t rows,
                                    channel_state& channel, cfloat* cells, float* variances)
{
    for (size_t done = 0; done < rows; ++done) {
        const size_t row = first_row + done;
        const channel_snapshot now = channel.at(geometry().first_time + row * geometry().interval);
        if (now.changed) {
            set_channel(now);
        }
        const cfloat* const given = samples + done * geometry().row_hop + now.shift;
        const cfloat* const start = d_is_flat ? given : equalise(given);
        float* const parts = as_floats(cells + done * fft_size());
        filter_symbol<2>(start, 2 * row, parts);
        filter_symbol<2>(start + d_lattice.hop(), 2 * row + 1, parts + 1);
        if (variances != nullptr) {
            d_band.copy(fft_size(), d_variances.data(), variances + done * fft_size());
        }
    }
}

void ftn_matched_filter::demodulate_symbols(const cfloat* samples, size_t symbols, float* values)
{
    set_channel({});
    for (size_t symbol = 0; symbol < symbols; ++symbol) {
        filter_symbol<1>(samples + symbol * d_lattice.hop(), symbol, values + symbol * fft_size());
    }
}

} // namespace gr::postofdm::kernel
