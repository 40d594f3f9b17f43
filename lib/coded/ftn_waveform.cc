// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/coded/ftn_waveform.h>

#include <gnuradio/postofdm/dsp/planes.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/ftn_matched_filter.h>
#include <gnuradio/postofdm/waveform/ftn_modulator.h>

namespace gr::postofdm::kernel {

ftn_waveform::ftn_waveform(const ftn_lattice& lattice, const std::vector<int>& carriers,
                           const ftn_equaliser_settings& equaliser, turbo_settings turbo)
    : iterative_waveform(std::make_shared<ftn_modulator>(lattice),
                         std::make_shared<ftn_matched_filter>(lattice), lattice.pulse(),
                         std::move(turbo)),
      d_pilots(lattice), d_equaliser(lattice, carrier_map(fft_size(), carriers), sipc(), equaliser),
      d_band(carrier_map(fft_size(), carriers).band())
{
    require_range("iterations", this->turbo().iterations, 1, turbo_bicm::most_iterations);
}

void ftn_waveform::split(const cfloat* cells)
{
    const size_t size = fft_size();
    for (size_t row = 0; row < d_rows; ++row) {
        d_band.for_each_run(size, [&](size_t /*offset*/, size_t bin, size_t length) {
            vec::deinterleave(&d_values[2 * row * size + bin], size,
                              as_floats(cells + row * size + bin), 2, length, nullptr);
        });
    }
}

void ftn_waveform::join(const aligned_vector<float>& values, cfloat* cells) const
{
    const size_t size = fft_size();
    for (size_t row = 0; row < d_rows; ++row) {
        d_band.for_each_run(size, [&](size_t /*offset*/, size_t bin, size_t length) {
            const float* const real = &values[2 * row * size + bin];
            vec::interleave(cells + row * size + bin, real, real + size, length);
        });
    }
}

void ftn_waveform::observe(const cfloat* cells, const float* variances, size_t rows)
{
    const size_t size = fft_size();
    d_rows = rows;
    for (aligned_vector<float>* grid : {&d_values, &d_estimates, &d_errors}) {
        grow(*grid, 2 * rows * size);
    }
    split(cells);
    for (size_t symbol = 0; symbol < 2 * rows; ++symbol) {
        vec::scale(&d_errors[symbol * size], variances + symbol / 2 * size, 0.5F, size);
    }
    d_equaliser.observe(d_values.data(), d_errors.data(), size, 2 * rows);
}

void ftn_waveform::estimate(const cfloat* means, float variance, cfloat* estimates, cfloat* errors)
{
    split(means);
    d_equaliser.estimate(0, d_values.data(), &variance, d_estimates.data(), d_errors.data());
    join(d_estimates, estimates);
    join(d_errors, errors);
}

} // namespace gr::postofdm::kernel
