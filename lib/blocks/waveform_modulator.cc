// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform_modulator.h>

#include "blocks/buffer_size.h"
#include "blocks/stream_end.h"
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/carriers.h>

namespace gr::postofdm {
namespace {

class waveform_modulator_impl : public with_large_buffers<waveform_modulator>
{
public:
    waveform_modulator_impl(const std::string& name, std::shared_ptr<kernel::modulator> modulator,
                            const std::vector<int>& carriers)
        : gr::block(name, io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_modulator(std::move(modulator)), d_carriers(d_modulator->fft_size(), carriers),
          d_hop(d_modulator->row_hop()), d_row(d_modulator->fft_size()),
          d_tail(d_modulator->tail()), d_tail_sent(d_tail.size())
    {
        set_output_multiple(static_cast<int>(d_hop));
        set_relative_rate(d_hop, d_carriers.size());
        set_tag_propagation_policy(TPP_DONT);
    }

    bool start() override
    {
        d_modulator->reset();
        d_has_tail = false;
        d_tail_sent = d_tail.size();
        return block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = upstream_is_done(*this) ? 0 : static_cast<int>(d_carriers.size());
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* cells = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        const size_t width = d_carriers.size();
        const size_t offered = ninput_items[0];
        size_t rows = std::min(offered / width, noutput_items / d_hop);
        if (rows == 0) {
            if (!stream_ends_with(*this, ninput_items[0])) {
                return 0;
            }
            if (offered == 0) {
                return send_tail(out, noutput_items);
            }
            d_last_cells.assign(cells, cells + offered);
            d_last_cells.resize(width);
            cells = d_last_cells.data();
            rows = 1;
        }
        for (size_t row = 0; row < rows; ++row) {
            d_carriers.scatter(cells + row * width, d_row.data());
            d_modulator->push(d_row.data(), out + row * d_hop);
        }
        d_has_tail = true;
        const size_t used = std::min(offered, rows * width);
        move_tags(used);
        consume_each(static_cast<int>(used));
        return static_cast<int>(rows * d_hop);
    }

private:
    void move_tags(size_t cells)
    {
        get_tags_in_window(d_tags, 0, 0, cells);
        for (tag_t& tag : d_tags) {
            tag.offset =
                nitems_written(0) + (tag.offset - nitems_read(0)) / d_carriers.size() * d_hop;
            add_item_tag(0, tag);
        }
    }

    int send_tail(gr_complex* out, size_t room)
    {
        if (d_has_tail) {
            d_modulator->flush(d_tail.data());
            d_has_tail = false;
            d_tail_sent = 0;
        }
        const size_t count = std::min(room, d_tail.size() - d_tail_sent);
        std::copy_n(d_tail.data() + d_tail_sent, count, out);
        d_tail_sent += count;
        return count == 0 ? WORK_DONE : static_cast<int>(count);
    }

    std::shared_ptr<kernel::modulator> d_modulator;
    kernel::carrier_map d_carriers;
    size_t d_hop;
    kernel::aligned_vector<gr_complex> d_row;
    std::vector<gr_complex> d_last_cells;
    std::vector<gr_complex> d_tail;
    size_t d_tail_sent;
    bool d_has_tail = false;
    std::vector<tag_t> d_tags;
};

} // namespace

waveform_modulator::sptr waveform_modulator::make(const std::string& name,
                                                  std::shared_ptr<kernel::modulator> modulator,
                                                  const std::vector<int>& carriers)
{
    kernel::require(modulator != nullptr, "modulator", "missing", "a modulator kernel");
    kernel::require(!modulator->needs_whole_burst(), "modulator", "one for whole bursts",
                    "one for a stream; use burst_transmitter");
    return gnuradio::make_block_sptr<waveform_modulator_impl>(name, std::move(modulator), carriers);
}

} // namespace gr::postofdm
