// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

#include "waveform/loops.h"
#include <gnuradio/postofdm/dsp/planes.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm::kernel {

size_t checked_oqam_size(size_t fft_size)
{
    require_range("fft_size", fft_size, 4, largest_fft_size);
    require(fft_size % 4 == 0, "fft_size", fft_size, "a multiple of 4");
    return fft_size;
}

oqam_modulator::oqam_modulator(const std::vector<float>& pulse, size_t fft_size)
    : d_bank(pulse, fft_size, checked_oqam_size(fft_size) / 2), d_row(fft_size),
      d_even_period(fft_size), d_odd_period(fft_size)
{
}

void oqam_modulator::split(const cfloat* row)
{
    loops::split_hermitian(d_even_period.data(), d_odd_period.data(), d_bank.transform(row),
                           d_row_sign, fft_size());
    d_row_sign = -d_row_sign;
}

void oqam_modulator::emit(const cfloat* period, cfloat* out)
{
    // The factor i^m advances the period by a quarter.
    d_bank.push(period, -static_cast<ptrdiff_t>(fft_size() / 4), out);
}

void oqam_modulator::push(const cfloat* row, cfloat* out)
{
    split(row);
    emit(d_even_period.data(), out);
    emit(d_odd_period.data(), out + d_bank.hop());
}

void oqam_modulator::flush(cfloat* out)
{
    d_bank.flush(out);
    d_row_sign = 1;
}

void oqam_modulator::reset()
{
    d_bank.reset();
    d_row_sign = 1;
}

size_t oqam_modulator::symbols_length(size_t symbols) const
{
    return symbols == 0 ? 0 : symbols * d_bank.hop() + tail();
}

void oqam_modulator::modulate_symbols(const float* values, size_t symbols, cfloat* out)
{
    reset();
    const size_t size = fft_size();
    for (size_t pair = 0; pair < symbols / 2; ++pair, values += 2 * size, out += size) {
        vec::interleave(d_row.data(), values, values + size, size);
        push(d_row.data(), out);
    }
    if (symbols % 2 != 0) {
        std::copy_n(values, size, d_row.begin());
        split(d_row.data());
        emit(d_even_period.data(), out);
        out += d_bank.hop();
    }
    if (symbols != 0) {
        flush(out);
    }
}

} // namespace gr::postofdm::kernel
