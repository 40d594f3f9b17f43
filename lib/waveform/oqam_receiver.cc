// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/oqam_receiver.h>

#include <gnuradio/postofdm/dsp/planes.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

receiver_geometry oqam_geometry(size_t pulse_length, size_t fft_size, size_t margin,
                                size_t response_size, size_t row_group)
{
    const size_t half = checked_oqam_size(fft_size) / 2;
    const size_t tail = std::max(pulse_length, half) - half;
    return {fft_size,      fft_size,           tail,       margin,
            response_size, pulse_length / 2.0, 1.0 * half, row_group};
}

} // namespace

oqam_receiver::oqam_receiver(const std::vector<float>& pulse, size_t fft_size, size_t margin,
                             size_t response_size, size_t row_group)
    : receiver(oqam_geometry(pulse.size(), fft_size, margin, response_size, row_group)),
      d_pulse(pulse), d_pulse_energy(checked_pulse_energy(pulse)), d_band{0, fft_size},
      d_values(2 * row_group * fft_size), d_variances(d_values.size())
{
}

void oqam_receiver::demodulate(const cfloat* samples, size_t first_row, size_t rows,
                               channel_state& channel, cfloat* cells, float* variances)
{
    const size_t size = fft_size();
    const size_t group = geometry().row_group;
    const vec::term mean_of_pair[] = {{0, 0.5F}, {static_cast<ptrdiff_t>(size), 0.5F}};
    for (size_t row = 0; row < rows; ++row) {
        if (row % group == 0) {
            demodulate_symbols(samples + row * size, 2 * (first_row + row),
                               2 * std::min(group, rows - row), channel, d_values.data(),
                               variances == nullptr ? nullptr : d_variances.data());
        }
        const size_t pair = 2 * (row % group) * size;
        d_band.for_each_run(size, [&](size_t /*offset*/, size_t bin, size_t length) {
            const float* even = &d_values[pair + bin];
            vec::interleave(cells + row * size + bin, even, even + size, length);
            if (variances != nullptr) {
                vec::weighted_sum(variances + row * size + bin, &d_variances[pair + bin],
                                  mean_of_pair, 2, length);
            }
        });
    }
}

void oqam_receiver::take_real_symbols(const cfloat* outputs, size_t symbol, float* values) const
{
    d_band.for_each_run(fft_size(), [=](size_t /*offset*/, size_t first, size_t length) {
        for (size_t lane = first; lane < first + std::min<size_t>(4, length); ++lane) {
            const size_t quarter_turns = (symbol + lane) % 4;
            const float* parts = as_floats(outputs) + quarter_turns % 2;
            const float sign = quarter_turns < 2 ? 1 : -1;
            for (size_t bin = lane; bin < first + length; bin += 4) {
                values[bin] = sign * parts[2 * bin];
            }
        }
    });
}

} // namespace gr::postofdm::kernel
