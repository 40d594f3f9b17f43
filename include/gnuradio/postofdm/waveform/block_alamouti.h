// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/osb.h>

namespace gr::postofdm::kernel {

/// Whether an Alamouti receiver takes the channel as equal for both halves of a codeword.
enum class alamouti_equaliser { constant, varying };

/**
 * Block Alamouti for OQAM on two antennas. A frame is a block, a slot as long as the pulse, and a
 * second block. In the first, antenna 1 sends the frame's even real symbols and antenna 2 the odd
 * ones: x1(k) and x2(k), of L samples. In the second they send -conj(x2(L - k)) and
 * conj(x1(L - k)).
 */
class alamouti_modulator : public frame_modulator
{
public:
    /// `pilots` is empty, or one real symbol for each antenna, which the slot then holds.
    alamouti_modulator(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols,
                       const std::vector<float>& pilots = {});

    void modulate(const float* values, cfloat* const* out) override;

private:
    osb_modulator d_blocks;
    aligned_vector<float> d_stream;
    aligned_vector<cfloat> d_slots;
};

/**
 * Zero forcing for alamouti_modulator, on one receive antenna or two, with one FFT for each block
 * and antenna. It asks for the channel at the centres of the two blocks. The constant equaliser
 * takes their mean. The varying one takes the line through them, for which the exact inverse is a
 * ratio of polynomials in the symbol's time.
 */
class alamouti_receiver : public frame_receiver
{
public:
    alamouti_receiver(const std::vector<float>& pulse, size_t fft_size, size_t block_symbols,
                      size_t antennas, alamouti_equaliser equaliser, std::optional<size_t> delta);

    void set_band(carrier_band band) override;
    void demodulate(const cfloat* const* samples, channel_state& channel, float* values) override;

private:
    float* planes(size_t slot) { return &d_planes[slot * d_filter.planes_size()]; }
    void deal_block(size_t block, const cfloat* const* samples, channel_state& channel);

    bool d_varies;
    size_t d_block_length;
    spread_filter d_filter;
    fft d_forward;
    aligned_vector<cfloat> d_flat;
    aligned_vector<float> d_planes;
    aligned_vector<float> d_gains;
};

} // namespace gr::postofdm::kernel
