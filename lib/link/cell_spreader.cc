// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/cell_spreader.h>

namespace gr::postofdm::kernel {
namespace {

template <typename T>
void gather(const T* values, const std::vector<size_t>& starts, size_t count,
            aligned_vector<T>& block)
{
    grow(block, starts.size() * count);
    for (size_t row = 0; row < starts.size(); ++row) {
        std::copy_n(values + starts[row], count, &block[row * count]);
    }
}

template <typename T>
void scatter(const aligned_vector<T>& block, const std::vector<size_t>& starts, size_t count,
             T* values)
{
    for (size_t row = 0; row < starts.size(); ++row) {
        std::copy_n(&block[row * count], count, values + starts[row]);
    }
}

} // namespace

void cell_spreader::spread(const burst_format& format, size_t rows, cfloat* cells)
{
    const size_t header_rows = format.layout().header_rows();
    cells += transform(format, 0, header_rows, cells, nullptr);
    transform(format, header_rows, rows, cells, nullptr);
}

void cell_spreader::despread(const burst_format& format, size_t first_row, size_t rows,
                             cfloat* cells, float* variances)
{
    transform(format, first_row, rows, cells, variances);
}

size_t cell_spreader::transform(const burst_format& format, size_t first_row, size_t rows,
                                cfloat* cells, float* variances)
{
    waveform& shape = format.shape();
    const burst_layout& layout = format.layout();
    const size_t height = shape.spread_rows();
    size_t end = 0;
    for (size_t top = first_row; height > 0 && top < rows; top += height) {
        const size_t start = end;
        for (const bool has_pilots : {false, true}) {
            size_t count = 0;
            d_row_starts.clear();
            end = start;
            for (size_t row = top; row < std::min(rows, top + height); ++row) {
                const size_t size = layout.data_carriers(row, rows).size();
                if (layout.has_pilots(row, rows) == has_pilots) {
                    d_row_starts.push_back(end);
                    count = size;
                }
                end += size;
            }
            if (count == 0) {
                continue;
            }
            gather(cells, d_row_starts, count, d_cells);
            if (variances == nullptr) {
                shape.spread(d_cells.data(), d_row_starts.size(), count);
            } else {
                gather(variances, d_row_starts, count, d_variances);
                shape.combine(d_cells.data(), d_variances.data(), d_row_starts.size(), count);
                scatter(d_variances, d_row_starts, count, variances);
            }
            scatter(d_cells, d_row_starts, count, cells);
        }
    }
    return end;
}

} // namespace gr::postofdm::kernel
