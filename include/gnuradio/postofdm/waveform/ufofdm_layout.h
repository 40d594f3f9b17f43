// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/carriers.h>

#include <optional>

namespace gr::postofdm::kernel {

/// What the two ends of a UF-OFDM signal must agree on.
struct ufofdm_settings {
    size_t fft_size;
    size_t subband_size;
    /// Subband k has the carriers k * subband_size + shift + q, modulo fft_size. Cells fill the
    /// subbands in this order.
    std::vector<int> subbands;
    /// The low-pass prototype. Each subband has it centred on its carrier subband_size / 2.
    std::vector<cdouble> taps;
    int shift = 0;
    /// Whether to divide each cell by the magnitude of the filter's gain at its carrier.
    bool precompensate = false;
    /// If given, the filter is bypassed, and the same carriers are sent as CP-OFDM.
    std::optional<size_t> cyclic_prefix = std::nullopt;
};

/// Checked settings, and what follows from them for the modulator and the receiver alike.
class ufofdm_layout
{
public:
    explicit ufofdm_layout(ufofdm_settings settings);

    size_t fft_size() const { return d_settings.fft_size; }
    size_t subband_size() const { return d_settings.subband_size; }
    const std::vector<int>& subbands() const { return d_settings.subbands; }
    int shift() const { return d_settings.shift; }
    /// The bins of a symbol's cells, in order.
    const carrier_map& carriers() const { return d_carriers; }

    /// The samples of the filter's rise, and of its fall: one less than its taps, or none.
    size_t ramp() const { return d_settings.taps.size() - 1; }
    size_t cyclic_prefix() const { return d_settings.cyclic_prefix.value_or(0); }
    size_t symbol_length() const { return cyclic_prefix() + fft_size() + ramp(); }

    /// The gain from a cell to carrier q of its subband, once the filter has risen.
    cdouble gain(size_t q) const { return d_gains[q]; }
    /// That gain at each sample from the symbol's first: ramp() + 1 values, the last being gain(q).
    std::vector<cdouble> rise(size_t q) const;

private:
    ufofdm_settings d_settings;
    carrier_map d_carriers;
    std::vector<double> d_weights;
    std::vector<cdouble> d_gains;
};

} // namespace gr::postofdm::kernel
