// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::postofdm {

inline const pmt::pmt_t& burst_length_key()
{
    static const pmt::pmt_t key = pmt::mp("burst_len");
    return key;
}

/// The samples of the burst that a tag starts, if it is a sound "burst_len".
inline std::optional<uint64_t> burst_length(const tag_t& tag)
{
    if (pmt::eq(tag.key, burst_length_key()) && pmt::is_integer(tag.value) &&
        pmt::to_long(tag.value) > 0) {
        return pmt::to_long(tag.value);
    }
    return std::nullopt;
}

/**
 * Follows the "burst_len" tags of an input. No sample may come for long after a burst's last, so a
 * block that looks ahead must then give out all that it holds, as if silence followed.
 */
class burst_ends
{
public:
    void reset() { d_end = 0; }

    /**
     * How many of the `count` items from `first` on, at a block's first input, can be taken without
     * passing a burst's end. Their tags are left in `tags`.
     */
    size_t span(gr::block& block, size_t first, size_t count, std::vector<tag_t>& tags)
    {
        const uint64_t offset = block.nitems_read(0) + first;
        if (d_end > offset) {
            count = std::min<uint64_t>(count, d_end - offset);
        }
        block.detail()->get_tags_in_range(tags, 0, offset, offset + count, block.unique_id());
        for (auto tag = tags.begin(); tag != tags.end(); ++tag) {
            if (d_end > offset && d_end <= tag->offset) {
                tags.erase(tag, tags.end());
                break;
            }
            if (const auto length = burst_length(*tag)) {
                d_end = tag->offset + *length;
            }
        }
        return d_end > offset ? std::min<uint64_t>(count, d_end - offset) : count;
    }

    /// Whether a burst ends just before item `offset`, which is where the last span ended.
    bool at(uint64_t offset) const { return d_end != 0 && d_end == offset; }

private:
    uint64_t d_end = 0;
};

} // namespace gr::postofdm
