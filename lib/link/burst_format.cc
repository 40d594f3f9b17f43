// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_format.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/link/payload_codec.h>
#include <gnuradio/postofdm/mapping/constellation.h>

namespace gr::postofdm::kernel {
namespace {

std::shared_ptr<waveform> checked(std::shared_ptr<waveform> shape)
{
    require(shape != nullptr, "waveform", "missing", "a waveform");
    require(shape->fft_size() % 4 == 0 && shape->fft_size() >= 16, "fft_size", shape->fft_size(),
            "a multiple of 4, and at least 16, for the burst link");
    return shape;
}

} // namespace

burst_format::burst_format(std::shared_ptr<waveform> shape, const link_settings& settings)
    : d_shape(checked(std::move(shape))), d_layout(d_shape->fft_size(), settings),
      d_preamble(*d_shape, d_layout.carriers(), settings.preamble_periods),
      d_max_offset(require_range("max_offset", settings.max_offset, 0, d_shape->fft_size() / 2.0)),
      d_own_points(settings.own_points), d_band(d_layout.carriers().band()),
      d_queue(waveform_lock::queue_for(*d_shape))
{
    if (!d_own_points.empty()) {
        // Refuses points that no mapper takes.
        d_own_points = constellation(d_own_points).points();
    }
    const size_t shortest = length(d_layout.rows(1));
    require(shortest <= longest_burst, "the length of preamble and header", shortest,
            "at most 8388608 samples; use more carriers or a smaller fft_size");
    const waveform_lock sets_the_band = lock_waveform();
}

double burst_format::widest_delay_span() const
{
    return 0.75 * d_shape->fft_size() / d_layout.pilot_carrier_spacing();
}

carrier_band burst_format::searched_tones() const
{
    const std::vector<int>& tones = d_preamble.tone_bins();
    const auto reach = static_cast<int>(std::ceil(d_max_offset / 2));
    const size_t count = tones.back() - tones.front() + 1 + 2 * reach;
    return {tones.front() - reach, std::min(count, d_preamble.period())};
}

const char* burst_format::why_refused(payload_mode mode) const
{
    if (mode.is_own() && d_own_points.size() != size_t{1} << mode.bits_per_cell()) {
        return "another, as the link has no such points";
    }
    const bool is_iterative = dynamic_cast<iterative_waveform*>(d_shape.get()) != nullptr;
    return shared_scheme(mode.code_id()).why_refused(mode, is_iterative);
}

size_t burst_format::rows(size_t payload_bytes, payload_mode mode) const
{
    if (const char* const allowed = why_refused(mode)) {
        require(false, "constellation", std::string("'") + mode.constellation_name() + "'",
                allowed);
    }
    return d_layout.rows(payload_codec::cells(payload_bytes, mode));
}

size_t burst_format::length(size_t rows) const
{
    // The silence grows with the burst, to cover the drift of the two clocks as well.
    const size_t body = body_length(rows);
    return d_preamble.body_start() + body + d_shape->fft_size() / 8 + body / 8192;
}

} // namespace gr::postofdm::kernel
