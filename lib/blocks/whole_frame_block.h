// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/stream_end.h"

#include <gnuradio/postofdm/dsp/types.h>

#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::postofdm {

/**
 * Implements the block `Interface` for a kernel that turns whole frames of In into frames of Out.
 * It holds one of each, so frames may be longer than the scheduler's buffers. A stream that ends
 * within a frame is filled up, by default with zeros. A tag moves to the first item of its frame.
 *
 * Optional side inputs have an item for each of the first input's.
 */
template <typename Interface, typename In, typename Out>
class whole_frame_block : public Interface
{
public:
    bool start() override
    {
        d_filled = d_unsent = 0;
        d_tags.clear();
        return Interface::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const bool has_work = d_unsent > 0 || (d_filled > 0 && stream_ends_with(*this, 0));
        std::fill(required.begin(), required.end(), has_work ? 0 : 1);
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const size_t room = noutput_items;
        const int offered = *std::min_element(ninput_items.begin(), ninput_items.end());
        const bool is_last = stream_ends_with(*this, offered);
        d_connected_sides = inputs.size() - 1;
        size_t used = 0;
        size_t sent = 0;
        while (sent < room) {
            if (d_unsent == 0) {
                used += take(inputs, used, offered);
                if (d_filled < d_input.size() && !(is_last && d_filled > 0)) {
                    break;
                }
                finish_frame(this->nitems_written(0) + sent);
            }
            const size_t count = std::min(d_unsent, room - sent);
            std::copy_n(d_output.end() - d_unsent, count, static_cast<Out*>(outputs[0]) + sent);
            d_unsent -= count;
            sent += count;
        }
        this->consume_each(static_cast<int>(used));
        return static_cast<int>(sent);
    }

    /// From within convert(), adds a tag to the first item of the frame.
    void tag_frame(const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        tag_t& tag = d_tags.emplace_back();
        tag.key = key;
        tag.value = value;
    }

protected:
    /// `side_sizes` are the item sizes of the side inputs.
    whole_frame_block(const std::string& name, size_t input_items, size_t output_items,
                      const std::vector<int>& side_sizes = {}, In filler = {})
        : Interface(name, input_signature(side_sizes), io_signature::make(1, 1, sizeof(Out))),
          d_input(input_items), d_output(output_items), d_filler(filler)
    {
        this->set_relative_rate(output_items, input_items);
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        for (const int size : side_sizes) {
            d_sides.emplace_back(size * input_items);
        }
    }

    virtual void convert(const In* input, Out* output) = 0;

    /// From within convert(), the frame of a side input, or null if that is not connected.
    template <typename T>
    const T* side_input(size_t side) const
    {
        return side < d_connected_sides ? reinterpret_cast<const T*>(d_sides[side].data())
                                        : nullptr;
    }

private:
    static io_signature::sptr input_signature(std::vector<int> sizes)
    {
        sizes.insert(sizes.begin(), sizeof(In));
        return io_signature::makev(1, sizes.size(), sizes);
    }

    size_t take(const gr_vector_const_void_star& inputs, size_t first, size_t end)
    {
        const size_t count = std::min(end - first, d_input.size() - d_filled);
        std::copy_n(static_cast<const In*>(inputs[0]) + first, count, d_input.begin() + d_filled);
        for (size_t side = 0; side < d_connected_sides; ++side) {
            const size_t size = d_sides[side].size() / d_input.size();
            std::copy_n(static_cast<const char*>(inputs[1 + side]) + first * size, count * size,
                        d_sides[side].begin() + d_filled * size);
        }
        d_filled += count;
        this->get_tags_in_window(d_new_tags, 0, first, first + count);
        d_tags.insert(d_tags.end(), d_new_tags.begin(), d_new_tags.end());
        return count;
    }

    void finish_frame(uint64_t offset)
    {
        std::fill(d_input.begin() + d_filled, d_input.end(), d_filler);
        convert(d_input.data(), d_output.data());
        d_filled = 0;
        d_unsent = d_output.size();
        for (tag_t& tag : d_tags) {
            tag.offset = offset;
            this->add_item_tag(0, tag);
        }
        d_tags.clear();
    }

    std::vector<In> d_input;
    std::vector<Out> d_output;
    In d_filler;
    std::vector<kernel::aligned_vector<char>> d_sides;
    size_t d_connected_sides = 0;
    size_t d_filled = 0;
    size_t d_unsent = 0;
    std::vector<tag_t> d_tags;
    std::vector<tag_t> d_new_tags;
};

} // namespace gr::postofdm
