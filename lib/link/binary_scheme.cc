// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/binary_scheme.h>

#include "link/cell_chain.h"
#include "link/rail_chain.h"

#include <gnuradio/postofdm/mapping/qam.h>

#include <utility>

namespace gr::postofdm::kernel {

binary_scheme::binary_scheme(std::function<size_t(size_t)> coded_bits,
                             std::function<std::shared_ptr<block_code>()> new_code)
    : d_coded_bits(std::move(coded_bits)), d_new_code(std::move(new_code))
{
}

binary_scheme::~binary_scheme() = default;

size_t binary_scheme::cells(size_t bytes, unsigned bits_per_cell) const
{
    return divide_up(d_coded_bits(8 * bytes), bits_per_cell);
}

void binary_scheme::encode(const frame_format& format, const uint8_t* frame, cfloat* cells)
{
    if (rail_chain* const rails = by_rail(format)) {
        rails->encode(frame, cells);
    } else {
        by_cell(format).encode(frame, cells);
    }
}

void binary_scheme::decode(const frame_format& format, const cfloat* cells, const float* variances,
                           uint8_t* frame, const frame_check& /*is_right*/)
{
    by_cell(format).decode(cells, variances, frame);
}

void binary_scheme::decode_iteratively(const frame_format& format, soft_equaliser& equaliser,
                                       uint8_t* frame, const frame_check& is_right)
{
    if (rail_chain* const rails = by_rail(format)) {
        rails->decode(equaliser, frame, is_right);
    } else if (cell_chain& chain = by_cell(format); chain.can_iterate()) {
        chain.decode(equaliser, format.turbo->iterations, frame);
    } else {
        payload_scheme::decode_iteratively(format, equaliser, frame, is_right);
    }
}

std::vector<cfloat> binary_scheme::cell_values(const frame_format& format) const
{
    if (!format.mode.is_gray() || format.mode.bits_per_cell() > 1) {
        return format.points;
    }
    // BPSK's cells are filled as QPSK, or else the odd ones are multiplied by i.
    const bool is_filled = format.turbo != nullptr && new_loop_code(*format.turbo) != nullptr;
    return is_filled ? qam_points(2) : std::vector<cfloat>{1, -1, {0, 1}, {0, -1}};
}

std::shared_ptr<soft_code> binary_scheme::new_loop_code(const turbo_settings& /*turbo*/) const
{
    return std::dynamic_pointer_cast<soft_code>(new_code());
}

cell_chain& binary_scheme::by_cell(const frame_format& format)
{
    if (!d_by_cell) {
        d_by_cell = std::make_unique<cell_chain>(new_code());
    }
    d_by_cell->set_frame(format);
    return *d_by_cell;
}

rail_chain* binary_scheme::by_rail(const frame_format& format)
{
    if (format.turbo == nullptr || !format.mode.is_gray()) {
        return nullptr;
    }
    if (!std::exchange(d_has_sought_loop_code, true)) {
        if (std::shared_ptr<soft_code> code = new_loop_code(*format.turbo)) {
            d_by_rail = std::make_unique<rail_chain>(std::move(code), *format.turbo);
        }
    }
    if (d_by_rail) {
        d_by_rail->set_frame(format);
    }
    return d_by_rail.get();
}

} // namespace gr::postofdm::kernel
