// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/channel_estimator.h>

#include "link/pilot_healer.h"

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {
namespace {

// Receivers that filter in frequency need the response this many carriers beyond the band.
constexpr ptrdiff_t edge_carriers = 4;
// A drift of fewer samples than this over the burst is left to the equaliser.
constexpr double harmless_drift = 4;
// Holding a response for a while may add this share to the noise.
constexpr double hold_noise_share = 0.02;
// Interference on a row is not white across it, so smoothing leaves at least this share of it.
constexpr float least_extra_share = 0.1F;
// Pilots on the two sides of a jump must be this alike to tell its size.
constexpr float least_likeness = 0.8F;

size_t bins_per_carrier(const burst_format& format)
{
    return format.shape().demodulator().geometry().response_size / format.shape().fft_size();
}

carrier_band fine_band(const burst_format& format)
{
    const carrier_band band = format.layout().carriers().band();
    const size_t size = format.shape().fft_size();
    const ptrdiff_t edge = std::min<ptrdiff_t>(edge_carriers, (size - band.count) / 2);
    const size_t fineness = bins_per_carrier(format);
    return {(band.first - edge) * static_cast<ptrdiff_t>(fineness),
            (band.count + 2 * edge) * fineness};
}

template <typename T>
std::vector<T> fine_positions(const burst_format& format, double unit)
{
    const carrier_band band = fine_band(format);
    std::vector<T> positions(band.count);
    for (size_t k = 0; k < band.count; ++k) {
        positions[k] = (band.first + static_cast<double>(k)) * unit / bins_per_carrier(format);
    }
    return positions;
}

template <typename T>
std::vector<T> pilot_positions_in(const burst_format& format, double unit)
{
    std::vector<T> positions;
    for (const int carrier : format.layout().pilots().ascending()) {
        positions.push_back(carrier * unit);
    }
    return positions;
}

float fraction(double cycles)
{
    return static_cast<float>(cycles - std::round(cycles));
}

} // namespace

channel_estimator::channel_estimator(const burst_format& format)
    : d_format(format),
      d_pilot_places(pilot_positions_in<float>(format, 1.0 / format.shape().fft_size())),
      d_fine_band(fine_band(format)),
      d_fine_places(fine_positions<float>(format, 1.0 / format.shape().fft_size())),
      d_across_frequency(pilot_positions_in<double>(format, 1), fine_positions<double>(format, 1),
                         format.widest_delay_span() / format.shape().fft_size()),
      d_across_time(1.0 * format.layout().pilot_row_spacing() * format.shape().row_hop()),
      d_pilots{d_pilot_places.size(), d_across_frequency.stride(), {}, {}}, d_smoothed(d_pilots),
      d_one_row(d_pilots.stride), d_fine_row(d_across_frequency.padded_outputs()),
      d_response(format.shape().demodulator().geometry().response_size)
{
}

void channel_estimator::estimate(const cfloat* body, size_t rows, double delay_centre,
                                 pilot_healer* healer)
{
    const waveform& shape = d_format.shape();
    d_format.layout().list_pilot_rows(rows, d_rows);
    d_pilots.times.clear();
    for (const size_t row : d_rows) {
        d_pilots.times.push_back(row * shape.row_hop() + shape.probe_time());
    }
    d_smoothed.times = d_pilots.times;
    grow(d_pilots.values, d_rows.size() * d_pilots.stride);
    grow(d_smoothed.values, d_pilots.values.size());

    d_delay_centre = delay_centre;
    d_frequency = d_drift = 0;
    d_moves_window = false;
    probe_pilots(body);
    remove_trends();
    if (std::abs(d_drift) * d_format.body_length(rows) >= harmless_drift) {
        d_moves_window = true;
        probe_pilots(body);
        remove_trends();
    }

    if (healer == nullptr) {
        d_pilots.extra_noise.clear();
        d_across_frequency.adapt(d_pilots.values.data(), d_rows.size(), d_smoothed.values.data());
    } else {
        healer->heal(d_pilots, d_rows, d_across_frequency);
        remove_trends();
        healer->adapt(d_pilots, d_across_frequency, d_smoothed);
    }
    d_smoothed.extra_noise = d_pilots.extra_noise;
    const float smoothed_noise = d_across_frequency.smoothed_noise();
    d_across_time.adapt(d_smoothed, channel_power(), smoothed_noise, d_one_row.data(),
                        std::max(smoothed_noise / d_across_frequency.noise(), least_extra_share));
    d_noise_var =
        d_across_frequency.noise() * d_format.layout().pilot_power() / shape.probe_noise_gain();

    const double edge = std::max(std::abs(d_pilot_places.front()), std::abs(d_pilot_places.back()));
    const double cycles_per_sample =
        d_across_time.doppler() + std::abs(d_frequency) + std::abs(d_drift) * edge;
    d_hold = std::sqrt(hold_noise_share * d_across_frequency.noise() / channel_power()) /
             (2 * pi * cycles_per_sample);
    d_hold = std::min(d_hold, 2.0 * d_format.layout().pilot_row_spacing() * shape.row_hop());
    d_response_time.reset();
}

cfloat channel_estimator::jump_at(double time, double before, double after) const
{
    // A row that a jump cuts through shows neither side.
    const double reach = 0.6 * d_format.shape().row_hop();
    const std::vector<double>& times = d_pilots.times;
    const auto first_from = [&](double from) -> size_t {
        return std::lower_bound(times.begin(), times.end(), from) - times.begin();
    };
    const size_t first = first_from(before + reach);
    const size_t early_end = first_from(time - reach);
    const size_t late = first_from(time + reach);
    const size_t end = first_from(after - reach);
    if (first >= early_end || late >= end) {
        return 1;
    }
    const auto product = [this](size_t later, size_t earlier) {
        return vec::correlate(d_smoothed.row(later), d_smoothed.row(earlier), d_smoothed.count);
    };
    // Without a pair of rows on one side, the preamble's carrier offset has to do.
    double turned = -2 * pi * d_frequency;
    double elapsed = 1;
    for (size_t index = first; index + 1 < end; ++index) {
        if (index + 1 < early_end || index >= late) {
            turned += std::arg(product(index + 1, index));
            elapsed += times[index + 1] - times[index];
        }
    }
    const size_t early = early_end - 1;
    const float early_power = product(early, early).real();
    const float late_power = product(late, late).real();
    const cfloat across = product(late, early);
    if (!(std::abs(across) > least_likeness * std::sqrt(early_power) * std::sqrt(late_power))) {
        return 1;
    }
    const double angle = std::arg(across) - turned / elapsed * (times[late] - times[early]);
    return std::polar(std::clamp(std::sqrt(late_power / early_power), 0.5F, 2.0F),
                      static_cast<float>(angle));
}

ptrdiff_t channel_estimator::shift_at(double time) const
{
    return d_moves_window ? static_cast<ptrdiff_t>(d_drift * time) : 0;
}

void channel_estimator::probe_pilots(const cfloat* body)
{
    const burst_layout& layout = d_format.layout();
    const std::vector<uint32_t>& bins = layout.pilots().bins();
    const float scale = 1 / layout.pilot_power();
    d_format.shape().begin_probes(d_rows.back() + 1);
    for (size_t index = 0; index < d_rows.size(); ++index) {
        const size_t row = d_rows[index];
        const double time = d_pilots.times[index];
        const ptrdiff_t shift = shift_at(time);
        const cfloat* probed =
            d_format.shape().probe(body + row * d_format.shape().row_hop() + shift, row);
        const cfloat* sent = layout.pilot_values(row);
        cfloat* values = d_pilots.row(index);
        for (size_t k = 0; k < bins.size(); ++k) {
            values[k] = scale * probed[bins[k]] * std::conj(sent[k]);
        }
        vec::apply_phase_ramp(values, values, d_pilot_places.data(),
                              d_delay_centre + d_drift * time - shift,
                              fraction(-d_frequency * time), d_pilots.count);
    }
}

void channel_estimator::remove_trends()
{
    // A longer lag is more exact, for as long as the channel stays the same over it.
    float coherence = 0;
    for (size_t lag = 1; (lag == 1 || 2 * lag < d_rows.size()) && remove_trend(lag, coherence);) {
        lag *= 4;
    }
}

bool channel_estimator::remove_trend(size_t lag, float& coherence)
{
    if (d_rows.size() <= lag) {
        return false;
    }
    // The last row of pilots may come early, and then only counts if there is no other pair.
    const double span = d_pilots.times[lag] - d_pilots.times[0];
    std::fill(d_one_row.begin(), d_one_row.end(), cfloat{});
    size_t pairs = 0;
    for (;
         pairs + lag < d_rows.size() && d_pilots.times[pairs + lag] - d_pilots.times[pairs] == span;
         ++pairs) {
        vec::accumulate_conjugate_product(d_one_row.data(), d_pilots.row(pairs + lag),
                                          d_pilots.row(pairs), d_pilots.stride);
    }
    cdouble sum = 0;
    cdouble first_moment = 0;
    cdouble second_moment = 0;
    for (size_t k = 0; k < d_pilots.count; ++k) {
        const double place = d_pilot_places[k];
        sum += cdouble(d_one_row[k]);
        first_moment += place * cdouble(d_one_row[k]);
        second_moment += place * place * cdouble(d_one_row[k]);
    }
    // A longer lag only refines. In fast fading its correlation turns negative, which is no offset.
    const auto strength = static_cast<float>((lag == 1 ? std::abs(sum) : sum.real()) / pairs);
    if (!(strength > 0.8F * coherence)) {
        return false;
    }
    coherence = std::max(coherence, strength);

    // The products' phase is a line over frequency: its height is the offset, its slope the drift.
    const double middle = (first_moment / sum).real();
    const double spread = (second_moment / sum).real() - middle * middle;
    const double slope = spread > 0 ? (first_moment / sum).imag() / (2 * pi * spread) : 0;
    const double drift =
        std::clamp(d_drift - slope / span, -largest_drift, largest_drift) - d_drift;
    const double frequency = std::arg(sum) / (2 * pi * span) + drift * middle;
    d_drift += drift;
    d_frequency += frequency;
    for (size_t index = 0; index < d_rows.size(); ++index) {
        const double time = d_pilots.times[index];
        vec::apply_phase_ramp(d_pilots.row(index), d_pilots.row(index), d_pilot_places.data(),
                              drift * time, fraction(-frequency * time), d_pilots.count);
    }
    return true;
}

channel_snapshot channel_estimator::at(double time)
{
    if (d_response_time && std::abs(time - *d_response_time) <= d_hold &&
        shift_at(time) == d_shift) {
        return {d_response.data(), d_noise_var, d_shift, false};
    }
    // Look ahead by whole steps of the receiver, so that the response serves as many as it can.
    const double interval = d_format.shape().demodulator().geometry().interval;
    const double ahead = std::floor(2 * d_hold / interval) * interval / 2;
    const double centre = std::max(time, std::min(time + ahead, d_pilots.times.back()));
    d_response_time = centre;
    d_shift = shift_at(time);

    d_across_time.interpolate(d_pilots, centre, d_one_row.data());
    d_across_frequency.interpolate(d_one_row.data(), d_fine_row.data());
    d_fine_band.for_each_run(d_response.size(), [&](size_t offset, size_t bin, size_t length) {
        vec::apply_phase_ramp(&d_response[bin], &d_fine_row[offset], &d_fine_places[offset],
                              d_shift - d_delay_centre - d_drift * centre,
                              fraction(d_frequency * centre), length);
    });
    return {d_response.data(), d_noise_var, d_shift, true};
}

} // namespace gr::postofdm::kernel
