// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/ftn_lattice.h>
#include <gnuradio/postofdm/waveform/modulator.h>

namespace gr::postofdm::kernel {

/**
 * Faster-than-Nyquist OQAM: the sum of a lattice's pulses, each times its real symbol. Row r holds
 * symbol 2r in its real parts and symbol 2r+1 in its imaginary parts.
 */
class ftn_modulator : public modulator
{
public:
    explicit ftn_modulator(ftn_lattice lattice);

    const ftn_lattice& lattice() const { return d_lattice; }
    size_t fft_size() const override { return d_bank.fft_size(); }
    size_t row_hop() const override { return 2 * d_bank.hop(); }
    size_t tail() const override { return d_bank.tail(); }
    void push(const cfloat* row, cfloat* out) override;
    void flush(cfloat* out) override;
    void reset() override;

    /// Writes the whole burst, lattice().length(symbols) samples, for rows of fft_size() values.
    void modulate_symbols(const float* values, size_t symbols, cfloat* out);

private:
    template <size_t Stride>
    void push_symbol(const float* values, cfloat* out);

    ftn_lattice d_lattice;
    synthesis_bank d_bank;
    aligned_vector<cfloat> d_bins;
    size_t d_symbol = 0;
};

} // namespace gr::postofdm::kernel
