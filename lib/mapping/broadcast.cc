// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapping/broadcast.h>

#include "dsp/standard_tables.h"

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/mapping/qam.h>

#include <cmath>

namespace gr::postofdm::kernel {

extern const char atsc3_constellations_table[];

namespace {

/// The bits of a label of 4, 16 ... `most` points.
unsigned even_bits(size_t points, size_t most, const char* allowed)
{
    unsigned bits = 2;
    while (size_t{1} << bits < std::min(points, most)) {
        bits += 2;
    }
    require(points == size_t{1} << bits, "points", points, allowed);
    return bits;
}

/// Bits 0, 2, 4 ... of `label`, counted from the least significant, moved together.
size_t alternate_bits(size_t label)
{
    return label == 0 ? 0 : (label & 1) | alternate_bits(label >> 2) << 1;
}

} // namespace

std::vector<cfloat> atsc3_points(size_t points, size_t rate)
{
    even_bits(points, 4096, "4, 16, 64, 256, 1024 or 4096");
    require(rate >= 2 && rate <= 13, "rate", rate, "from 2 to 13, in fifteenths");
    const table_rows rows = table_section(
        atsc3_constellations_table, std::to_string(points) + " " + std::to_string(rate) + "/15");
    const size_t quarter = points / 4;
    std::vector<cfloat> result(points);
    for (size_t label = 0; label < quarter; ++label) {
        cdouble point(std::sqrt(0.5), std::sqrt(0.5));
        if (rows.size() == 2) {
            point = cdouble(rows[0][label], rows[1][label]) / 1e4;
        } else if (rows.size() == 1) {
            point =
                cdouble(rows[0][alternate_bits(label)], rows[0][alternate_bits(label / 2)]) / 1e4;
        }
        result[label] = point;
        result[label + quarter] = -std::conj(point);
        result[label + 2 * quarter] = std::conj(point);
        result[label + 3 * quarter] = -point;
    }
    return result;
}

std::vector<cfloat> dvbt2_points(size_t points, bool rotated)
{
    const unsigned bits = even_bits(points, 256, "4, 16, 64 or 256");
    const double angles[] = {29.0 / 360, 16.8 / 360, 8.6 / 360, std::atan(1.0 / 16) / (2 * pi)};
    const cdouble turn = phasor(rotated ? angles[bits / 2 - 1] : 0);
    // The axes take turns at the label's bits, and count their Gray codes from the highest level.
    const std::vector<cfloat> square = qam_points(bits);
    std::vector<cfloat> result(points);
    for (size_t label = 0; label < points; ++label) {
        const cfloat point = -square[alternate_bits(label / 2) << bits / 2 | alternate_bits(label)];
        result[label] = cdouble(point) * turn;
    }
    return result;
}

void delay_q(cfloat* cells, size_t count)
{
    float carried = count == 0 ? 0 : cells[count - 1].imag();
    for (size_t cell = 0; cell < count; ++cell) {
        std::swap(as_floats(cells)[2 * cell + 1], carried);
    }
}

} // namespace gr::postofdm::kernel
