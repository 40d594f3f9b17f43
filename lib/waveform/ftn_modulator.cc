// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ftn_modulator.h>

namespace gr::postofdm::kernel {

ftn_modulator::ftn_modulator(ftn_lattice lattice)
    : d_lattice(std::move(lattice)),
      d_bank(d_lattice.pulse(), d_lattice.fft_size(), d_lattice.hop()), d_bins(d_bank.fft_size())
{
}

template <size_t Stride>
void ftn_modulator::push_symbol(const float* values, cfloat* out)
{
    const float* const factors = as_floats(d_lattice.factors(d_symbol));
    float* const bins = as_floats(d_bins.data());
    for (size_t bin = 0; bin < d_bins.size(); ++bin) {
        bins[2 * bin] = factors[2 * bin] * values[Stride * bin];
        bins[2 * bin + 1] = factors[2 * bin + 1] * values[Stride * bin];
    }
    d_bank.push(d_bank.transform(d_bins.data()), d_lattice.origin(d_symbol++), out);
}

void ftn_modulator::push(const cfloat* row, cfloat* out)
{
    push_symbol<2>(as_floats(row), out);
    push_symbol<2>(as_floats(row) + 1, out + d_bank.hop());
}

void ftn_modulator::flush(cfloat* out)
{
    d_bank.flush(out);
    d_symbol = 0;
}

void ftn_modulator::reset()
{
    d_bank.reset();
    d_symbol = 0;
}

void ftn_modulator::modulate_symbols(const float* values, size_t symbols, cfloat* out)
{
    reset();
    for (size_t symbol = 0; symbol < symbols; ++symbol) {
        push_symbol<1>(values + symbol * d_bins.size(), out + symbol * d_bank.hop());
    }
    if (symbols != 0) {
        flush(out + symbols * d_bank.hop());
    }
}

} // namespace gr::postofdm::kernel
