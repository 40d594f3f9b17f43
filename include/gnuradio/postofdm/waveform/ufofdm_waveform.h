// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/ufofdm_demodulator.h>
#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

/// UF-OFDM for the burst link, whose carriers must all lie in the subbands.
class ufofdm_waveform : public waveform
{
public:
    explicit ufofdm_waveform(const ufofdm_layout& layout);

    size_t guard() const override { return d_probe.layout().cyclic_prefix(); }
    const cfloat* probe(const cfloat* samples, size_t row) override;
    double probe_noise_gain() const override { return d_probe_noise_gain; }

private:
    ufofdm_demodulator d_probe;
    tabulated_channel d_flat;
    aligned_vector<cfloat> d_probed;
    double d_probe_noise_gain;
};

} // namespace gr::postofdm::kernel
