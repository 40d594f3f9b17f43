// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/mapping/constellation.h>

#include <memory>
#include <optional>
#include <string>

namespace gr::postofdm::kernel {

/// A value for each cell, or one for all of them.
template <typename T>
struct per_cell {
    const T* values = nullptr;
    /// Serves every cell if `values` is null.
    T common{};
};

class cell_search;
class exhaustive_search;
struct equalised_cells;

/**
 * LLRs, ln(P1/P0), for any constellation. A point x has the likelihood
 * exp(-|y - gain x|^2 / noise_var). The methods are:
 *
 * - "log-map" sums these over the labels with each bit value, and "max-log" keeps the largest.
 * - "lut" gives max-log from a table, if the real and imaginary parts have bits of their own.
 * - "scasr-exact" joins nearly coincident points, and sums over those in a square around the cell.
 * - "scasr" is its fast form, which takes a few more points from ready lists.
 * - "sub-region" sums over a strip across the better axis, which suits rotated constellations.
 *
 * LLRs are always finite. They are zero if the gain is zero, if y or the gain is not finite, or if
 * the variance is infinite, negative or NaN. An SNR above 200 dB counts as 200 dB.
 */
class demapper
{
public:
    /// `rate`, in fifteenths, is the code rate for which the points were designed; SCASR uses it.
    demapper(std::vector<cfloat> points, const std::string& method,
             std::optional<unsigned> rate = {});
    demapper(demapper&& other) noexcept;
    demapper& operator=(demapper&& other) noexcept;
    ~demapper();

    static std::vector<std::string> methods();

    unsigned bits_per_cell() const { return d_bits_per_cell; }
    /// The distances from cells to points that it has computed since it was made.
    uint64_t distances() const { return d_distances; }

    /**
     * Writes bits_per_cell() LLRs for each of `count` cells, most significant bit first.
     *
     * `priors`, unless null, are LLRs in the same order, of which NaN counts as 0 and none as more
     * than 1e4. The result is then extrinsic: a bit's LLR uses the priors of the other bits alone.
     * Since priors can favour any point, every method then weighs them all.
     */
    void llr(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t count,
             float* llr, const float* priors = nullptr);

    /**
     * As llr(), for one whole frame with a cyclic Q delay: the real part of point k is in cell k,
     * and its imaginary part in the next, each with that cell's gain and noise.
     */
    void delayed_llr(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain,
                     size_t count, float* llr, const float* priors = nullptr);

private:
    void demap(const cfloat* y, per_cell<float> noise_var, per_cell<cfloat> gain, size_t count,
               size_t q_delay, float* llr, const float* priors);

    unsigned d_bits_per_cell;
    std::unique_ptr<equalised_cells> d_cells;
    std::unique_ptr<exhaustive_search> d_exhaustive;
    /// Null if the method is exhaustive.
    std::unique_ptr<cell_search> d_shortcut;
    uint64_t d_distances = 0;
};

} // namespace gr::postofdm::kernel
