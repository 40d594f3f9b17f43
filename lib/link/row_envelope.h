// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/burst_samples.h"

#include <gnuradio/postofdm/link/burst_format.h>

namespace gr::postofdm::kernel {

/// Where a row's energy lies in time and in frequency.
class row_envelope
{
public:
    /// Keeps a reference to `format`.
    explicit row_envelope(const burst_format& format);

    /// The samples of one row.
    size_t length() const { return d_stagger + d_powers.size(); }
    /**
     * The share of a row's real (part 0) or imaginary (1) parts that lies from `first` up to `end`,
     * which count from the row's start.
     */
    double share(size_t part, ptrdiff_t first, ptrdiff_t end) const;
    /// The share of a tone's power that the carrier `distance` spacings away takes in.
    float leakage(double distance) const;
    /// The mean power of each of these samples if the burst has `rows` rows: about 1, but for
    /// ramps.
    const std::vector<float>& expected_power(const burst_samples& burst, size_t rows);

private:
    const burst_format& d_format;
    /// The samples by which the imaginary parts follow the real ones, as under OQAM.
    size_t d_stagger = 0;
    /// The squared pulse and its running sum, which ends at 1.
    std::vector<float> d_powers;
    std::vector<double> d_sums;
    std::vector<float> d_spectrum;
    std::vector<float> d_expected;
};

} // namespace gr::postofdm::kernel
