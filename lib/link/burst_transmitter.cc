// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_transmitter.h>

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {

burst_transmitter::burst_transmitter(burst_format format, std::optional<double> max_papr_db)
    : d_format(std::move(format)), d_payload_codec(d_format), d_grid(d_format.layout())
{
    set_max_papr_db(max_papr_db);
}

void burst_transmitter::set_max_papr_db(std::optional<double> max_papr_db)
{
    if (!max_papr_db) {
        d_peak_reducer.reset();
    } else if (d_peak_reducer) {
        d_peak_reducer->set_max_papr_db(*max_papr_db);
    } else {
        const carrier_map& carriers = d_format.layout().carriers();
        d_peak_reducer.emplace(*max_papr_db, carriers.fft_size(), carriers.ascending());
    }
}

size_t burst_transmitter::length(size_t bytes, payload_mode mode) const
{
    const size_t samples = d_format.length(d_format.rows(bytes, mode));
    require(samples <= longest_burst, "the burst's length", samples,
            "at most 8388608 samples; use shorter packets or more carriers");
    return samples;
}

void burst_transmitter::transmit(const uint8_t* payload, size_t bytes, payload_mode mode,
                                 cfloat* out, const std::optional<burst_header>& header)
{
    const waveform_lock lock = d_format.lock_waveform();
    const size_t total = length(bytes, mode);
    const size_t rows = d_format.rows(bytes, mode);
    cfloat* const cells =
        d_grid.start(header.value_or(header_for(bytes, mode)), payload_codec::cells(bytes, mode));
    d_payload_codec.encode(payload, bytes, mode, cells);

    const aligned_vector<cfloat>& lead_in = d_format.lead_in().samples();
    const size_t body_start = d_format.lead_in().body_start();
    d_format.shape().sender().modulate(d_grid.fill(d_format, rows), rows, out + body_start);
    std::copy_n(lead_in.begin(), body_start, out);
    for (size_t k = body_start; k < lead_in.size(); ++k) {
        out[k] += lead_in[k];
    }
    std::fill(out + body_start + d_format.body_length(rows), out + total, cfloat{});
    const float kept = d_peak_reducer ? d_peak_reducer->reduce(out, total) : 1;
    set_level(out, total);
    d_gain *= kept;
}

void burst_transmitter::set_level(cfloat* samples, size_t count)
{
    // A rare peak lowers the whole burst: clipping it would spoil the spectrum.
    const vec::moments level = vec::measure(samples, count);
    d_gain = std::min<float>(burst_rms / std::sqrt(level.power), largest_burst_peak / level.peak);
    vec::scale(as_floats(samples), as_floats(samples), d_gain, 2 * count);
}

} // namespace gr::postofdm::kernel
