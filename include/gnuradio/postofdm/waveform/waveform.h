// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/filter_bank.h>
#include <gnuradio/postofdm/waveform/modulator.h>
#include <gnuradio/postofdm/waveform/receiver.h>

#include <memory>

namespace gr::postofdm::kernel {

/// The pilots of a burst: every listed bin of every listed row, both in ascending frequency or
/// time.
struct pilot_positions {
    const std::vector<size_t>& rows;
    const std::vector<uint32_t>& bins;
};

/**
 * All that the burst link knows about a waveform: its modulator, its receiver, and how a pilot
 * shows the channel. It holds their working state, so it serves one user at a time.
 */
class waveform
{
public:
    virtual ~waveform() = default;

    modulator& sender() const { return *d_modulator; }
    receiver& demodulator() const { return *d_receiver; }
    size_t fft_size() const { return d_modulator->fft_size(); }
    size_t row_hop() const { return d_modulator->row_hop(); }

    /// The envelope of one symbol. The preamble borrows its edges, and so its spectrum.
    const std::vector<float>& pulse() const { return d_pulse; }
    /// The mean power per sample of one carrier of unit-power cells.
    double carrier_power() const { return d_carrier_power; }
    /// Paths that are late by 0 to guard() samples cause no interference.
    virtual size_t guard() const { return 0; }

    /// Comes before each pass of probes over a burst of so many rows.
    virtual void begin_probes(size_t /*rows*/) {}
    /**
     * Analyses the row that starts at `samples`, reading no further than its tail. At a pilot,
     * the result is the pilot's value times the channel's response. It is valid until the next
     * call.
     */
    virtual const cfloat* probe(const cfloat* samples, size_t row) = 0;
    /// The time whose channel a probe shows, in samples from the start of its row.
    virtual double probe_time() const { return (d_modulator->length(1) + guard()) / 2.0; }
    /// The variance of a probed bin for white noise of unit variance.
    virtual double probe_noise_gain() const = 0;

    /**
     * Given a grid with the wanted values at the pilots, replaces those cells by the ones for
     * which probe() gives the wanted values despite their neighbours. Orthogonal waveforms need
     * not.
     */
    virtual void pin_pilots(cfloat* /*grid*/, size_t /*rows*/, pilot_positions /*pilots*/) {}
    /// The mean power that pinning adds to a pilot, among cells of unit power.
    virtual double pinning_power() const { return 0; }

    /// The most rows whose data cells one call of spread() mixes, or 0 if it does not spread.
    virtual size_t spread_rows() const { return 0; }
    /// A unitary transform of `rows` rows of `count` data cells each, in place, and its inverse.
    virtual void spread(cfloat* /*cells*/, size_t /*rows*/, size_t /*count*/) {}
    virtual void despread(cfloat* /*cells*/, size_t /*rows*/, size_t /*count*/) {}
    /// Despreads unbiased cells with MMSE weights, into unbiased cells with one common variance.
    void combine(cfloat* cells, float* variances, size_t rows, size_t count);

protected:
    waveform(std::shared_ptr<modulator> sender, std::shared_ptr<receiver> demodulator,
             std::vector<float> pulse);

private:
    std::shared_ptr<modulator> d_modulator;
    std::shared_ptr<receiver> d_receiver;
    std::vector<float> d_pulse;
    double d_carrier_power;
};

} // namespace gr::postofdm::kernel
