// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/ldpc_bicm.h>

#include <gnuradio/block.h>

namespace gr::postofdm {

/**
 * Takes frames of cells, back to back from the first. An optional second input gives each cell's
 * complex noise variance in place of `noise_var`, and an optional third its complex gain.
 *
 * A stream that ends within a frame is filled up with erasures. A tag moves to its frame's start.
 */
class cell_frame_receiver : public gr::block
{
public:
    using sptr = std::shared_ptr<cell_frame_receiver>;

    /// Gives data bits, one per byte, with the tags of an ldpc_decoder. See kernel::ldpc_bicm.
    static sptr make_decoder(const kernel::bicm_scheme& scheme,
                             const kernel::bicm_receiver& receiver, float noise_var);

    /// Gives the LLRs of frames with a cyclic Q delay. See kernel::demapper::delayed_llr().
    static sptr make_rotated_demapper(const std::vector<gr_complex>& points, size_t frame_cells,
                                      const std::string& method, float noise_var);

    virtual float noise_var() const = 0;
    virtual void set_noise_var(float noise_var) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::postofdm
