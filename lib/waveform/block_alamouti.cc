// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/block_alamouti.h>

#include "waveform/alamouti_loops.h"

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

using namespace alamouti_loops;

frame_geometry alamouti_geometry(const std::vector<float>& pulse, size_t fft_size, size_t symbols,
                                 size_t antennas)
{
    const size_t length = 2 * block_length(pulse, fft_size, symbols) + pulse.size();
    return {fft_size, 2 * symbols, length, require_range("antennas", antennas, 1, 2)};
}

response_layout at_block_centres(const std::vector<float>& pulse, size_t fft_size, size_t symbols)
{
    const size_t length = block_length(pulse, fft_size, symbols);
    return {2, block_window(pulse, fft_size, symbols).size, length / 2.0,
            1.0 * (length + pulse.size()), 2};
}

} // namespace

alamouti_modulator::alamouti_modulator(const std::vector<float>& pulse, size_t fft_size,
                                       size_t block_symbols, const std::vector<float>& pilots)
    : frame_modulator(alamouti_geometry(pulse, fft_size, block_symbols, 2)),
      d_blocks(pulse, fft_size, block_symbols), d_stream(block_symbols * fft_size),
      d_slots(2 * pulse.size())
{
    require(pilots.empty() || pilots.size() == 2 * fft_size, "the number of pilots", pilots.size(),
            "0, or fft_size for each of the two antennas");
    for (size_t antenna = 0; antenna < pilots.size() / fft_size; ++antenna) {
        oqam_modulator(pulse, fft_size)
            .modulate_symbols(&pilots[antenna * fft_size], 1, &d_slots[antenna * pulse.size()]);
    }
}

void alamouti_modulator::modulate(const float* values, cfloat* const* out)
{
    const size_t size = geometry().fft_size;
    const size_t length = d_blocks.geometry().length;
    const size_t slot = d_slots.size() / 2;
    for (size_t antenna = 0; antenna < 2; ++antenna) {
        for (size_t n = 0; n < d_blocks.geometry().symbols; ++n) {
            std::copy_n(values + (2 * n + antenna) * size, size, &d_stream[n * size]);
        }
        d_blocks.modulate(d_stream.data(), out + antenna);
        std::copy_n(&d_slots[antenna * slot], slot, out[antenna] + length);

        const cfloat* first = out[antenna];
        cfloat* mirror = out[1 - antenna] + length + slot;
        const float sign = antenna == 0 ? 1 : -1;
        mirror[0] = 0;
        for (size_t k = 1; k < length; ++k) {
            mirror[k] = sign * std::conj(first[length - k]);
        }
    }
}

alamouti_receiver::alamouti_receiver(const std::vector<float>& pulse, size_t fft_size,
                                     size_t block_symbols, size_t antennas,
                                     alamouti_equaliser equaliser, std::optional<size_t> delta)
    : frame_receiver(alamouti_geometry(pulse, fft_size, block_symbols, antennas),
                     at_block_centres(pulse, fft_size, block_symbols)),
      d_varies(equaliser == alamouti_equaliser::varying),
      d_block_length(block_length(pulse, fft_size, block_symbols)),
      d_filter(pulse, fft_size, block_window(pulse, fft_size, block_symbols), delta),
      d_forward(responses().bins, fft::direction::forward), d_flat(response_size(), 1)
{
    alamouti_receiver::set_band(d_filter.band());
}

void alamouti_receiver::set_band(carrier_band band)
{
    d_filter.set_band(band);
    // A missing second antenna stays at zero, and so adds nothing.
    d_planes.assign(slots * d_filter.planes_size(), 0);
    d_gains.assign(d_filter.outputs(), 1);
}

void alamouti_receiver::deal_block(size_t block, const cfloat* const* samples,
                                   channel_state& channel)
{
    const size_t bins = d_forward.size();
    const cfloat* given =
        channel.at(responses().first_time + block * responses().interval).response;
    const cfloat* response = given == nullptr ? d_flat.data() : given;
    for (size_t antenna = 0; antenna < geometry().antennas; ++antenna) {
        // The mirrored block is padded at its front, which makes its spectrum the conjugate.
        std::fill_n(d_forward.input(), bins, cfloat{});
        std::copy_n(samples[antenna] + block * (geometry().length - d_block_length), d_block_length,
                    d_forward.input() + block * (bins - d_block_length));
        d_filter.decompose(d_forward.execute(), planes(spectrum_slot(block, antenna)));
        for (size_t sender = 0; sender < 2; ++sender, response += bins) {
            d_filter.decompose(response, planes(response_slot(block, antenna, sender)));
        }
    }
}

void alamouti_receiver::demodulate(const cfloat* const* samples, channel_state& channel,
                                   float* values)
{
    deal_block(0, samples, channel);
    deal_block(1, samples, channel);
    const auto view = [this](size_t phase) {
        return phase_view{&d_planes[2 * phase * d_filter.stride()], d_filter.planes_size(),
                          d_filter.stride()};
    };
    // Time counts from the frame's middle, in units of the distance to a block's centre.
    for (size_t phase = 0; phase < d_filter.phases(); ++phase) {
        fit(view(phase), d_filter.twiddles(), d_varies ? 0.5F : 0);
    }
    const size_t size = geometry().fft_size;
    const size_t symbols = geometry().symbols / 2;
    for (size_t stream = 0; stream < 2; ++stream) {
        for (size_t n = 0; n < symbols; ++n) {
            if (n == 0 || d_varies) {
                const double time = (n - (symbols - 1) / 2.0) * size / responses().interval - 1;
                for (size_t phase = 0; phase < d_filter.phases(); ++phase) {
                    evaluate(view(phase), stream, static_cast<float>(time));
                }
                d_filter.load(planes(equalised_slot));
            }
            d_filter.apply(n, power_of_i(-static_cast<ptrdiff_t>(n)), d_gains.data(),
                           values + (2 * n + stream) * size);
        }
    }
}

} // namespace gr::postofdm::kernel
