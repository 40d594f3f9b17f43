// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/block_alamouti.h>
#include <gnuradio/postofdm/waveform/ofdm.h>

namespace gr::postofdm::kernel {

/**
 * Alamouti across frequency for CP-OFDM. A frame is one row. The carriers pair up in ascending
 * order; for a pair's cells x1 and x2, antenna 1 sends x1 and -conj(x2), and antenna 2 sends x2 and
 * conj(x1).
 */
class ofdm_alamouti_modulator : public frame_modulator
{
public:
    ofdm_alamouti_modulator(size_t fft_size, size_t cyclic_prefix,
                            const std::vector<int>& carriers);

    void modulate(const float* values, cfloat* const* out) override;

private:
    ofdm_modulator d_modulator;
    carrier_map d_carriers;
    aligned_vector<cfloat> d_rows;
};

/**
 * Zero forcing for ofdm_alamouti_modulator, on one receive antenna or two. The constant equaliser
 * takes the mean response of each pair of carriers, and the varying one is the exact inverse.
 */
class ofdm_alamouti_receiver : public frame_receiver
{
public:
    ofdm_alamouti_receiver(size_t fft_size, size_t cyclic_prefix, const std::vector<int>& carriers,
                           size_t antennas, alamouti_equaliser equaliser);

    /// Its carriers already limit its work.
    void set_band(carrier_band /*band*/) override {}
    void demodulate(const cfloat* const* samples, channel_state& channel, float* values) override;

private:
    bool d_varies;
    ofdm_demodulator d_demodulator;
    carrier_map d_carriers;
    aligned_vector<cfloat> d_rows;
    aligned_vector<cfloat> d_flat;
};

} // namespace gr::postofdm::kernel
