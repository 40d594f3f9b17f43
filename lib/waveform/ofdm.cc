// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ofdm.h>

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

size_t symbol_length(size_t fft_size, size_t cyclic_prefix)
{
    require_range("fft_size", fft_size, 2, largest_fft_size);
    return fft_size + require_range("cyclic_prefix", cyclic_prefix, 0, fft_size);
}

std::vector<float> rectangle(size_t length)
{
    return std::vector<float>(length, 1);
}

analysis_bank plain_fft(size_t fft_size)
{
    return {rectangle(fft_size), fft_size, 1.0 / fft_size};
}

receiver_geometry ofdm_geometry(size_t fft_size, size_t cyclic_prefix)
{
    const size_t hop = symbol_length(fft_size, cyclic_prefix);
    return {fft_size, hop, 0, 0, fft_size, cyclic_prefix + (fft_size - 1) / 2.0, 1.0 * hop};
}

} // namespace

ofdm_modulator::ofdm_modulator(size_t fft_size, size_t cyclic_prefix)
    : d_bank(rectangle(symbol_length(fft_size, cyclic_prefix)), fft_size, fft_size + cyclic_prefix)
{
}

void ofdm_modulator::push(const cfloat* row, cfloat* out)
{
    d_bank.push(d_bank.transform(row), static_cast<ptrdiff_t>(row_hop() - fft_size()), out);
}

ofdm_demodulator::ofdm_demodulator(size_t fft_size, size_t cyclic_prefix)
    : receiver(ofdm_geometry(fft_size, cyclic_prefix)), d_bank(plain_fft(fft_size)),
      d_equaliser(fft_size)
{
}

void ofdm_demodulator::demodulate(const cfloat* samples, size_t first_row, size_t rows,
                                  channel_state& channel, cfloat* cells, float* variances)
{
    const size_t hop = geometry().row_hop;
    const size_t size = fft_size();
    for (size_t row = 0; row < rows; ++row) {
        const channel_snapshot now = channel.at(geometry().first_time + (first_row + row) * hop);
        if (now.changed) {
            d_equaliser.set_response(now.response, now.noise_var * d_bank.noise_gain());
        }
        const cfloat* window = samples + (row * hop + hop - size) + now.shift;
        d_equaliser.apply(d_bank.analyse(window), cells + row * size);
        if (variances != nullptr) {
            d_equaliser.band().copy(size, d_equaliser.variances(), variances + row * size);
        }
    }
}

ofdm_waveform::ofdm_waveform(size_t fft_size, size_t cyclic_prefix)
    : waveform(std::make_shared<ofdm_modulator>(fft_size, cyclic_prefix),
               std::make_shared<ofdm_demodulator>(fft_size, cyclic_prefix),
               rectangle(symbol_length(fft_size, cyclic_prefix))),
      d_probe(plain_fft(fft_size))
{
}

const cfloat* ofdm_waveform::probe(const cfloat* samples, size_t /*row*/)
{
    return d_probe.analyse(samples + guard());
}

} // namespace gr::postofdm::kernel
