// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/receiver.h>

namespace gr::postofdm::kernel {

/**
 * What the receivers for oqam_modulator share. Each finds the complex filter outputs Y_n(m) in its
 * own way and gives the real symbols Re(i^-(n+m) Y_n(m)), scaled so that back to back is identity.
 */
class oqam_receiver : public receiver
{
public:
    const std::vector<float>& pulse() const { return d_pulse; }

    void set_band(carrier_band band) override { d_band = band; }
    void demodulate(const cfloat* samples, size_t first_row, size_t rows, channel_state& channel,
                    cfloat* cells, float* variances) final;

    /**
     * Demodulates real symbols, fft_size() values each. `samples` points at the start of
     * `first_symbol`. `variances`, unless null, gets the errors relative to a symbol's power.
     */
    virtual void demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                                    channel_state& channel, float* values, float* variances) = 0;

protected:
    /// `margin`, `response_size` and `row_group` are those of receiver_geometry.
    oqam_receiver(const std::vector<float>& pulse, size_t fft_size, size_t margin,
                  size_t response_size, size_t row_group = 1);

    carrier_band band() const { return d_band; }
    double pulse_energy() const { return d_pulse_energy; }
    /// The time of a symbol's centre.
    double centre(size_t symbol) const
    {
        return geometry().first_time + symbol * geometry().interval;
    }
    /// Writes Re(i^-(symbol+m) outputs[m]) for the band's bins m.
    void take_real_symbols(const cfloat* outputs, size_t symbol, float* values) const;

private:
    std::vector<float> d_pulse;
    double d_pulse_energy;
    carrier_band d_band;
    aligned_vector<float> d_values;
    aligned_vector<float> d_variances;
};

} // namespace gr::postofdm::kernel
