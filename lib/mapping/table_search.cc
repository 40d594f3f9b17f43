// SPDX-License-Identifier: GPL-3.0-or-later
#include "mapping/table_search.h"

#include <gnuradio/postofdm/dsp/require.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/table_search.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t row_size = table_search::row_size;

void look_up(const table_search::tables& tables, const cell_evidence& cells, float* llr)
{
    const hn::CappedTag<float, row_size> d;
    constexpr float last_step = table_search::lattice_size - 1;
    const float per_unit = table_search::lattice_size / (2 * tables.extent);
    const auto row_for = [&](const table_search::axis_table& axis, float value) {
        const float step = std::clamp((value + tables.extent) * per_unit, 0.0F, last_step);
        size_t segment = axis.lattice[static_cast<int>(step)];
        while (value > axis.bounds[segment]) {
            ++segment;
        }
        return axis.rows.data() + 2 * row_size * segment;
    };
    const auto term = [&](const float* row, axis_evidence axis, size_t cell) HWY_ATTR {
        const auto offset = hn::Sub(hn::Set(d, axis.values[cell]), hn::Load(d, row + row_size));
        return hn::Mul(hn::Mul(hn::Load(d, row), hn::Set(d, axis.weights[cell])), offset);
    };
    // Each cell's row overwrites the unused end of the one before.
    float rows[(equalised_cells::most + 1) * row_size];
    const size_t bits = tables.bits_per_cell;
    for (size_t cell = 0; cell < cells.count; ++cell) {
        const float* const real = row_for(tables.axes[0], cells.real.values[cell]);
        const float* const imag = row_for(tables.axes[1], cells.imag.values[cell]);
        for (size_t bit = 0; bit < bits; bit += hn::Lanes(d)) {
            const auto sum =
                hn::Add(term(real + bit, cells.real, cell), term(imag + bit, cells.imag, cell));
            hn::StoreU(hn::IfThenElseZero(hn::IsFinite(sum), sum), d, rows + cell * bits + bit);
        }
    }
    std::copy_n(rows, cells.count * bits, llr);
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {
namespace {

/// The levels at which the axis's bit `bit` is `value`, in rising order.
std::vector<float> levels_with(const label_axis& axis, size_t bit, size_t value)
{
    std::vector<float> levels;
    for (size_t label = 0; label < axis.levels.size(); ++label) {
        if ((label >> (axis.places.size() - 1 - bit) & 1) == value) {
            levels.push_back(axis.levels[label]);
        }
    }
    std::sort(levels.begin(), levels.end());
    return levels;
}

float midpoint(float low, float high)
{
    return low / 2 + high / 2;
}

/// The nearest of `levels` in the segment that ends at `bound`.
float nearest(const std::vector<float>& levels, float bound)
{
    size_t index = 0;
    while (index + 1 < levels.size() && midpoint(levels[index], levels[index + 1]) < bound) {
        ++index;
    }
    return levels[index];
}

table_search::axis_table tabulate(const label_axis& axis, float extent)
{
    std::vector<std::vector<float>> subsets;
    table_search::axis_table table{{INFINITY}, {}, {}};
    std::vector<float>& bounds = table.bounds;
    for (size_t index = 0; index < 2 * axis.places.size(); ++index) {
        const auto& levels = subsets.emplace_back(levels_with(axis, index / 2, index % 2));
        for (size_t level = 1; level < levels.size(); ++level) {
            bounds.push_back(midpoint(levels[level - 1], levels[level]));
        }
    }
    std::sort(bounds.begin(), bounds.end());
    bounds.erase(std::unique(bounds.begin(), bounds.end()), bounds.end());

    table.rows.resize(bounds.size() * 2 * table_search::row_size);
    for (size_t segment = 0; segment < bounds.size(); ++segment) {
        float* const row = table.rows.data() + segment * 2 * table_search::row_size;
        for (size_t bit = 0; bit < axis.places.size(); ++bit) {
            const float zero = nearest(subsets[2 * bit], bounds[segment]);
            const float one = nearest(subsets[2 * bit + 1], bounds[segment]);
            row[axis.places[bit]] = 2 * (one - zero);
            row[table_search::row_size + axis.places[bit]] = midpoint(zero, one);
        }
    }
    for (size_t step = 0; step < table_search::lattice_size; ++step) {
        // A little early, in case that rounding puts a value into the next step.
        const double start = extent * (2 * (step - 0.01) / table_search::lattice_size - 1);
        table.lattice.push_back(std::lower_bound(bounds.begin(), bounds.end(), start) -
                                bounds.begin());
    }
    return table;
}

} // namespace

HWY_EXPORT(look_up);

table_search::table_search(const constellation& alphabet)
    : d_tables{alphabet.bits_per_cell(), alphabet.extent(), {}}
{
    const auto axes = split_axes(alphabet);
    require(
        axes.has_value(), "method", "'lut'",
        "another for this constellation, whose real and imaginary parts depend on the same bits");
    for (size_t part = 0; axes && part < axes->size(); ++part) {
        require_range("the number of levels on an axis", (*axes)[part].levels.size(), 1, 256);
        d_tables.axes[part] = tabulate((*axes)[part], d_tables.extent);
    }
}

size_t table_search::demap(const cell_evidence& cells, float* llr)
{
    HWY_DYNAMIC_DISPATCH(look_up)(d_tables, cells, llr);
    return 0;
}

} // namespace gr::postofdm::kernel
#endif
