// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/equalising_block.h"
#include "blocks/stream_end.h"
#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm {
namespace {

class waveform_receiver_impl : public equalising_block
{
public:
    waveform_receiver_impl(const std::string& name, std::shared_ptr<kernel::receiver> receiver,
                           const std::vector<int>& carriers)
        : gr::block(name, io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          equalising_block(receiver->geometry().response_size), d_receiver(std::move(receiver)),
          d_geometry(d_receiver->geometry()), d_carriers(d_geometry.fft_size, carriers),
          d_window(d_geometry.length(d_geometry.row_group) + 2 * d_geometry.margin),
          d_cells(d_geometry.row_group * d_geometry.fft_size)
    {
        d_receiver->set_band(d_carriers.band());
        // The history makes the buffer upstream hold a whole window, and puts silence before row 0.
        set_history(d_window);
        set_output_multiple(static_cast<int>(d_geometry.row_group * d_carriers.size()));
        set_relative_rate(d_carriers.size(), d_geometry.row_hop);
        set_tag_propagation_policy(TPP_DONT);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = upstream_is_done(*this) ? 0 : static_cast<int>(surplus_history() + d_window);
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        const size_t offered = ninput_items[0];
        const size_t group = d_geometry.row_group;
        const size_t most_rows = noutput_items / d_carriers.size();
        size_t used = std::min(surplus_history(), offered);
        const size_t step = group * d_geometry.row_hop;
        const size_t windows =
            used + d_window <= offered ? (offered - used - d_window) / step + 1 : 0;
        size_t rows = group * std::min(windows, most_rows / group);
        if (rows > 0) {
            demodulate(in + used, used, rows, out);
        } else if (stream_ends_with(*this, ninput_items[0])) {
            const size_t before_rows = used + d_geometry.margin + d_geometry.tail;
            rows = std::min((offered - std::min(offered, before_rows)) / d_geometry.row_hop, group);
            if (rows == 0) {
                return WORK_DONE;
            }
            d_last_window.assign(in + used, in + offered);
            d_last_window.resize(d_window);
            demodulate(d_last_window.data(), used, rows, out);
        }
        consume_each(static_cast<int>(used + rows * d_geometry.row_hop));
        return static_cast<int>(rows * d_carriers.size());
    }

private:
    /// The zeros of the history that lie before the first window and are still unread.
    size_t surplus_history()
    {
        const size_t surplus = d_window - 1 - d_geometry.margin;
        return surplus - std::min<uint64_t>(surplus, nitems_read(0));
    }

    /// The first `window` lies `used` items into this call's input.
    void demodulate(const gr_complex* window, size_t used, size_t rows, gr_complex* out)
    {
        const size_t width = d_carriers.size();
        const size_t hop = d_geometry.row_hop;
        const uint64_t first_sample = nitems_read(0) + used + d_geometry.margin + 1 - d_window;
        get_tags_in_range(d_tags, 0, first_sample, first_sample + rows * hop);
        auto tag = d_tags.begin();
        for (size_t row = 0; row < rows; row += d_geometry.row_group) {
            const size_t count = std::min(d_geometry.row_group, rows - row);
            for (; tag != d_tags.end() && tag->offset < first_sample + (row + count) * hop; ++tag) {
                take_tag(*tag);
                tag->offset = nitems_written(0) + (tag->offset - first_sample) / hop * width;
                add_item_tag(0, *tag);
            }
            d_channel.update();
            d_receiver->demodulate(window + row * hop + d_geometry.margin, first_sample / hop + row,
                                   count, d_channel, d_cells.data(), nullptr);
            for (size_t done = 0; done < count; ++done) {
                d_carriers.gather(&d_cells[done * d_geometry.fft_size], out + (row + done) * width);
            }
        }
    }

    std::shared_ptr<kernel::receiver> d_receiver;
    kernel::receiver_geometry d_geometry;
    kernel::carrier_map d_carriers;
    size_t d_window;
    kernel::aligned_vector<gr_complex> d_cells;
    std::vector<gr_complex> d_last_window;
    std::vector<tag_t> d_tags;
};

} // namespace

waveform_receiver::sptr waveform_receiver::make(const std::string& name,
                                                std::shared_ptr<kernel::receiver> receiver,
                                                const std::vector<int>& carriers)
{
    kernel::require(receiver != nullptr, "receiver", "missing", "a receiver kernel");
    kernel::require(!receiver->geometry().needs_whole_burst, "receiver", "one for whole bursts",
                    "one for a stream; use burst_receiver");
    return gnuradio::make_block_sptr<waveform_receiver_impl>(name, std::move(receiver), carriers);
}

} // namespace gr::postofdm
