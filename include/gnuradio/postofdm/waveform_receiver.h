// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/postofdm/waveform/frames.h>
#include <gnuradio/postofdm/waveform/receiver.h>

namespace gr::postofdm {

/**
 * Any receiver kernel as a block: samples in, equalised complex cells out.
 *
 * The stream's first sample starts row 0. The cells of `carriers` come out in the listed order; an
 * empty list means all bins. A tag moves to the first cell of the row in whose hop it lies. At the
 * end of the stream every row that arrived whole comes out.
 *
 * The channel is flat until an estimate comes from the setters, from the message port "channel", or
 * from a tag "channel", which applies from its row on. An estimate is a complex vector of
 * response_size() bins in FFT order, or a PDU of one whose dictionary may hold "noise_var".
 */
class waveform_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<waveform_receiver>;

    /// The block takes over the kernel, which nothing else may then use.
    static sptr make(const std::string& name, std::shared_ptr<kernel::receiver> receiver,
                     const std::vector<int>& carriers = {});
    /**
     * The same for frames, with an input for each antenna. A tag on the first input moves to its
     * frame's first row. An estimate in a tag applies at all the kernel's times from that tag on.
     */
    static sptr make_framed(const std::string& name,
                            std::shared_ptr<kernel::frame_receiver> receiver,
                            const std::vector<int>& carriers = {});

    virtual size_t response_size() const = 0;
    /// An empty response is flat.
    virtual void set_response(const std::vector<gr_complex>& response) = 0;
    /// The noise per complex sample, for MMSE equalisation. Zero gives zero forcing.
    virtual void set_noise_var(float noise_var) = 0;
};

} // namespace gr::postofdm
