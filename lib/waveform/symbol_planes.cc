// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/symbol_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/symbol_planes.cc"
#include <hwy/foreach_target.h>

#include "dsp/lanes-inl.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

/// Rows are padded to whole vectors of this many columns.
constexpr size_t column_step = 16;
using column_tag = hn::CappedTag<float, column_step>;
using column_vector = hn::Vec<column_tag>;

HWY_INLINE column_vector alternating(const plane_term& term)
{
    uint64_t pair = 0;
    std::memcpy(&pair, term.weights, sizeof(pair));
    return hn::BitCast(column_tag(), hn::Set(hn::Repartition<uint64_t, column_tag>(), pair));
}

void combine_columns(float* out, const float* base, float factor, const float* source,
                     const plane_term* terms, size_t count, size_t width)
{
    const column_tag d;
    const size_t lanes = hn::Lanes(d);
    const auto finish = [&](column_vector sum, size_t column) HWY_ATTR {
        const auto start = base == nullptr ? hn::Zero(d) : hn::Load(d, base + column);
        hn::Store(hn::MulAdd(sum, hn::Set(d, factor), start), d, out + column);
    };
    size_t column = 0;
    for (; column + 4 * lanes <= width; column += 4 * lanes) {
        auto first = hn::Zero(d);
        auto second = hn::Zero(d);
        auto third = hn::Zero(d);
        auto fourth = hn::Zero(d);
        for (const plane_term* term = terms; term != terms + count; ++term) {
            const auto weights = alternating(*term);
            const float* const values = source + column + term->offset;
            first = hn::MulAdd(weights, hn::LoadU(d, values), first);
            second = hn::MulAdd(weights, hn::LoadU(d, values + lanes), second);
            third = hn::MulAdd(weights, hn::LoadU(d, values + 2 * lanes), third);
            fourth = hn::MulAdd(weights, hn::LoadU(d, values + 3 * lanes), fourth);
        }
        finish(first, column);
        finish(second, column + lanes);
        finish(third, column + 2 * lanes);
        finish(fourth, column + 3 * lanes);
    }
    for (; column < width; column += lanes) {
        auto sum = hn::Zero(d);
        for (const plane_term* term = terms; term != terms + count; ++term) {
            sum = hn::MulAdd(alternating(*term), hn::LoadU(d, source + column + term->offset), sum);
        }
        finish(sum, column);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {
namespace {

size_t whole_vectors(size_t columns)
{
    return divide_up(columns, HWY_NAMESPACE::column_step) * HWY_NAMESPACE::column_step;
}

carrier_band from_even_carrier(carrier_band band)
{
    const ptrdiff_t odd = band.first & 1;
    return {band.first - odd, band.count + odd};
}

} // namespace

HWY_EXPORT(combine_columns);

symbol_planes::symbol_planes(const carrier_map& carriers, float alias_sign, size_t planes,
                             size_t row_margin, size_t column_margin)
    : d_fft_size(carriers.fft_size()), d_band(from_even_carrier(carriers.band())), d_planes(planes),
      d_row_margin(row_margin), d_column_margin(whole_vectors(column_margin)),
      d_width(whole_vectors(d_band.count)),
      // An odd number of cache lines keeps the rows of a column in different sets of the cache.
      d_stride((d_width + 2 * d_column_margin) | HWY_NAMESPACE::column_step)
{
    std::vector<bool> is_used(d_fft_size);
    for (const size_t bin : carriers.bins()) {
        is_used[column(bin)] = true;
    }
    const auto margin = static_cast<ptrdiff_t>(d_column_margin);
    const auto width = static_cast<ptrdiff_t>(d_width);
    for (ptrdiff_t place = -margin; place < width + margin; ++place) {
        const auto source = static_cast<ptrdiff_t>(wrap(place, d_fft_size));
        if (is_used[source] && source != place) {
            const bool odd_laps = (place - source) / static_cast<ptrdiff_t>(d_fft_size) % 2 != 0;
            d_aliases.push_back({place, source, odd_laps ? alias_sign : 1});
        } else if (!is_used[source] && place >= 0 && place < width) {
            d_unused.push_back(place);
        }
    }
}

void symbol_planes::resize(size_t symbols)
{
    if (symbols != d_symbols) {
        d_symbols = symbols;
        d_values.assign(offset(d_planes, 0, d_row_margin), 0);
    }
}

size_t symbol_planes::column(size_t bin) const
{
    return wrap(static_cast<ptrdiff_t>(bin) - d_band.first, d_fft_size);
}

void symbol_planes::load(float* row, const float* bins) const
{
    d_band.for_each_run(d_fft_size, [=](size_t place, size_t bin, size_t length) {
        std::copy_n(bins + bin, length, row + place);
    });
    seal(row);
}

void symbol_planes::store(const float* row, float* bins) const
{
    d_band.for_each_run(d_fft_size, [=](size_t place, size_t bin, size_t length) {
        std::copy_n(row + place, length, bins + bin);
    });
}

void symbol_planes::seal(float* row) const
{
    for (const ptrdiff_t place : d_unused) {
        row[place] = 0;
    }
    for (const alias& copy : d_aliases) {
        row[copy.column] = copy.sign * row[copy.source];
    }
}

void symbol_planes::combine(float* out, const float* base, float factor, const float* source,
                            const plane_term* terms, size_t count) const
{
    HWY_DYNAMIC_DISPATCH(combine_columns)(out, base, factor, source, terms, count, d_width);
}

} // namespace gr::postofdm::kernel
#endif
