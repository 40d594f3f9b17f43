// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/mapper.h>

#include <gnuradio/postofdm/mapping/mapper.h>

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <algorithm>
#include <array>

namespace gr::postofdm {
namespace {

class mapper_impl final : public mapper
{
public:
    explicit mapper_impl(const std::vector<gr_complex>& points)
        : gr::block("mapper", io_signature::make(1, 1, sizeof(uint8_t)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_kernel(points)
    {
        set_relative_rate(1, d_kernel.bits_per_cell());
        // The scheduler would round a tag on a label's last bits up to the next cell.
        set_tag_propagation_policy(TPP_DONT);
    }

    unsigned bits_per_cell() const override { return d_kernel.bits_per_cell(); }

    void forecast(int noutput_items, gr_vector_int& required) override
    {
        const size_t left = last_partial_label();
        required[0] = left > 0 ? left : noutput_items * bits_per_cell();
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* bits = static_cast<const uint8_t*>(inputs[0]);
        const size_t available = ninput_items[0];
        size_t cells = std::min<size_t>(noutput_items, available / bits_per_cell());
        size_t used = cells * bits_per_cell();
        std::array<uint8_t, kernel::constellation::max_bits_per_cell> filled{};
        if (cells == 0 && available > 0 && available == last_partial_label()) {
            std::copy_n(bits, available, filled.begin());
            bits = filled.data();
            cells = 1;
            used = available;
        }
        d_kernel.map(bits, cells, static_cast<gr_complex*>(outputs[0]));

        get_tags_in_window(d_tags, 0, 0, used);
        for (tag_t& tag : d_tags) {
            tag.offset = nitems_written(0) + (tag.offset - nitems_read(0)) / bits_per_cell();
            add_item_tag(0, tag);
        }
        consume_each(used);
        return cells;
    }

private:
    /// The number of bits left if the stream has ended with less than a label, and otherwise 0.
    size_t last_partial_label()
    {
        const buffer_reader_sptr input = detail()->input(0);
        const gr::thread::scoped_lock lock(*input->mutex());
        const size_t left = input->items_available();
        return input->done() && left < bits_per_cell() ? left : 0;
    }

    kernel::mapper d_kernel;
    std::vector<tag_t> d_tags;
};

} // namespace

mapper::sptr mapper::make(const std::vector<gr_complex>& points)
{
    return gnuradio::make_block_sptr<mapper_impl>(points);
}

} // namespace gr::postofdm
