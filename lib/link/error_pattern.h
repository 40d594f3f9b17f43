// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_layout.h>

#include <array>

namespace gr::postofdm::kernel {

/// Finds the carriers and rows whose cells are further off than those of the others.
class error_pattern
{
public:
    /// The cells of the rows from `first_row` on, in a burst of `rows` rows. The last may be short.
    struct cell_list {
        const cfloat* cells;
        const float* variances;
        size_t count;
        size_t first_row;
        size_t rows;
    };

    /// Keeps a reference to `layout`.
    explicit error_pattern(const burst_layout& layout);

    /// Measures against the cells that were sent. It is cheap if nothing stands out.
    void compare(const cell_list& list, const cfloat* sent);
    /// Measures against the nearest of a constellation's points.
    void guess(const cell_list& list, const std::vector<cfloat>& points);

    /// Those that stand out beyond doubt.
    unsigned noisy_carriers() const { return d_noisy_carriers; }
    unsigned noisy_rows() const { return d_noisy_rows; }
    bool is_even() const { return d_noisy_carriers + d_noisy_rows == 0; }
    /// Whether, by compare(), two adjacent rows are so far off that they may hold another burst.
    bool has_foreign_rows(const cell_list& list, const cfloat* sent, double least_error) const;

    /// The share by which errors exceed the usual, after guess(). Zero if they do not stand out.
    float carrier_surplus(size_t bin) const { return d_carriers[bin].surplus; }
    float row_surplus(size_t row) const { return d_rows[row].surplus; }

private:
    /// Sums over a carrier or a row.
    struct line {
        float count = 0;
        float error = 0;
        /// Of each error over its variance.
        float ratio = 0;
        float surplus = 0;
    };

    /// Calls visit(row, its carriers, index of its first cell, its cells).
    template <typename Visit>
    void for_each_row(const cell_list& list, const Visit& visit) const;
    bool looks_even(const cell_list& list);
    /// `saturation` is the most that the errors can show, and `margin` raises what counts as
    /// uneven.
    void analyse(const cell_list& list, float saturation, float margin);
    /// Sums d_errors by row or by carrier, discounting what the other kind explains.
    void add_up(const cell_list& list, bool by_row);
    /// Sets the surpluses, and counts the lines that stand out beyond doubt.
    unsigned judge(std::vector<line>& lines, double usual_rank, float least_ratio,
                   float saturation);

    const burst_layout& d_layout;
    aligned_vector<float> d_errors;
    /// For looks_even(): the ratios summed by place in a row, without and with pilots.
    std::array<aligned_vector<float>, 2> d_place_sums;
    std::vector<float> d_scratch;
    std::vector<line> d_carriers;
    std::vector<line> d_rows;
    unsigned d_noisy_carriers = 0;
    unsigned d_noisy_rows = 0;
};

} // namespace gr::postofdm::kernel
