// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/postofdm/waveform/frames.h>
#include <gnuradio/postofdm/waveform/modulator.h>

namespace gr::postofdm {

/**
 * Any modulator kernel as a block: complex cells in, samples out.
 *
 * Cells fill `carriers` in the listed order, row by row; an empty list means all bins. A tag moves
 * to the first sample of its row. At the end of the stream the last row is filled with zeros, and
 * the pulse's tail follows.
 */
class waveform_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<waveform_modulator>;

    /// The block takes over the kernel, which nothing else may then use.
    static sptr make(const std::string& name, std::shared_ptr<kernel::modulator> modulator,
                     const std::vector<int>& carriers = {});
    /// The same for frames, with an output for each antenna. A tag moves to its frame's start.
    static sptr make_framed(const std::string& name,
                            std::shared_ptr<kernel::frame_modulator> modulator,
                            const std::vector<int>& carriers = {});
};

} // namespace gr::postofdm
