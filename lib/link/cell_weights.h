// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/error_pattern.h"

#include <array>

namespace gr::postofdm::kernel {

/**
 * The noise of a burst's cells, by carrier and by row, beyond that which is the same for all.
 * Disturbances are powers relative to that of a cell.
 */
class cell_weights
{
public:
    /// Keeps a reference to `layout`.
    explicit cell_weights(const burst_layout& layout);

    /// Starts on a burst with no disturbance.
    void reset(size_t rows);
    void disturb_carrier(size_t bin, float power) { d_carriers[bin].power += power; }
    void disturb_row(size_t row, float power) { d_rows[row].power += power; }
    /// These shares of a row's real and imaginary parts were set to zero.
    void blank(size_t row, std::array<float, 2> lost);
    /// Raises the variances of the carriers and rows whose errors stand out.
    void learn(const error_pattern& errors);

    /// For QPSK, whose bits need no unbiased cells: scales each part by how well it has survived.
    void weigh_parts_apart() { d_weighs_parts = true; }

    float carrier_disturbance(size_t bin) const { return d_carriers[bin].power; }
    float row_disturbance(size_t row) const;
    /// What is left of a row's amplitude.
    float row_gain(size_t row) const { return (gain(row, 0) + gain(row, 1)) / 2; }

    /// Makes one row of equalised bins unbiased again, and raises their variances.
    void apply(size_t row, cfloat* cells, float* variances) const;

private:
    struct doubt {
        float power = 0;
        /// The share by which the errors exceed their variances even so.
        float surplus = 0;
        std::array<float, 2> lost{};
    };

    float gain(size_t row, size_t part) const;

    const burst_layout& d_layout;
    std::vector<doubt> d_carriers;
    std::vector<doubt> d_rows;
    bool d_weighs_parts = false;
};

} // namespace gr::postofdm::kernel
