// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ufofdm_demodulator.h>

#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {
namespace {

receiver_geometry ufofdm_geometry(const ufofdm_layout& layout)
{
    const size_t size = layout.fft_size();
    const size_t hop = layout.symbol_length();
    return {size, hop, 0, 0, size, (layout.cyclic_prefix() + hop - 1) / 2.0, 1.0 * hop};
}

} // namespace

ufofdm_demodulator::ufofdm_demodulator(ufofdm_layout layout)
    : receiver(ufofdm_geometry(layout)), d_layout(std::move(layout)),
      d_bank(std::vector<float>(fft_size() + d_layout.ramp(), 1), fft_size(), 1.0 / fft_size()),
      d_equaliser(fft_size()), d_gains(fft_size()), d_response(fft_size())
{
    const std::vector<uint32_t>& bins = d_layout.carriers().bins();
    for (size_t cell = 0; cell < bins.size(); ++cell) {
        d_gains[bins[cell]] = cfloat(d_layout.gain(cell % d_layout.subband_size()));
    }
}

void ufofdm_demodulator::set_channel(const channel_snapshot& now)
{
    if (now.response != nullptr) {
        d_equaliser.band().for_each_run(
            fft_size(), [&](size_t /*offset*/, size_t bin, size_t length) {
                vec::multiply(&d_response[bin], &d_gains[bin], now.response + bin, length);
            });
    }
    d_equaliser.set_response(now.response == nullptr ? d_gains.data() : d_response.data(),
                             now.noise_var * d_bank.noise_gain());
}

void ufofdm_demodulator::demodulate(const cfloat* samples, size_t first_row, size_t rows,
                                    channel_state& channel, cfloat* cells, float* variances)
{
    const size_t hop = geometry().row_hop;
    const size_t size = fft_size();
    for (size_t row = 0; row < rows; ++row) {
        const channel_snapshot now = channel.at(geometry().first_time + (first_row + row) * hop);
        if (now.changed) {
            set_channel(now);
        }
        const cfloat* window = samples + (row * hop + d_layout.cyclic_prefix()) + now.shift;
        d_equaliser.apply(d_bank.analyse(window), cells + row * size);
        if (variances != nullptr) {
            d_equaliser.band().copy(size, d_equaliser.variances(), variances + row * size);
        }
    }
}

} // namespace gr::postofdm::kernel
