// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/osb.h>

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t longest_block = size_t{1} << 22;

frame_geometry block_geometry(const std::vector<float>& pulse, size_t fft_size, size_t symbols)
{
    return {fft_size, symbols, block_length(pulse, fft_size, symbols), 1};
}

} // namespace

size_t block_length(const std::vector<float>& pulse, size_t fft_size, size_t symbols)
{
    const size_t length = checked_spread_length(pulse, fft_size) +
                          (require_range("block_symbols", symbols, 1, 256) - 1) * fft_size / 2;
    return require_range("a block's length in samples", length, 1, longest_block);
}

symbol_window block_window(const std::vector<float>& pulse, size_t fft_size, size_t symbols)
{
    const size_t length = block_length(pulse, fft_size, symbols);
    return {divide_up(length, pulse.size()) * pulse.size(), 0, symbols};
}

osb_modulator::osb_modulator(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols)
    : frame_modulator(block_geometry(pulse, fft_size, block_symbols)), d_modulator(pulse, fft_size)
{
}

void osb_modulator::modulate(const float* values, cfloat* const* out)
{
    d_modulator.modulate_symbols(values, geometry().symbols, out[0]);
}

osb_receiver::osb_receiver(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols,
                           std::optional<size_t> delta, std::optional<size_t> degree)
    : frame_receiver(block_geometry(pulse, fft_size, block_symbols),
                     {1, block_window(pulse, fft_size, block_symbols).size, pulse.size() / 2.0,
                      fft_size / 2.0, block_symbols}),
      d_demodulator(pulse, fft_size, block_window(pulse, fft_size, block_symbols), delta, degree)
{
}

void osb_receiver::demodulate(const cfloat* const* samples, channel_state& channel, float* values)
{
    d_demodulator.demodulate({samples[0], geometry().length, 0, geometry().symbols}, channel,
                             values, nullptr);
}

} // namespace gr::postofdm::kernel
