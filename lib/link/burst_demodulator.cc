// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_demodulator.h>

#include "link/burst_cleaner.h"
#include "link/pilot_healer.h"

#include <gnuradio/postofdm/dsp/reductions.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/mapping/qam.h>

namespace gr::postofdm::kernel {
namespace {

constexpr double least_power = 1e-30;
// Cells that hold anything but their own burst have an error of at least their power of one.
constexpr double foreign_error = 0.7;
// I or Q passes this many standard deviations in about one clean burst of a thousand.
constexpr double spike_sigmas = 5.5;
// In FFT sizes: the end of the preamble, which shows the level and the tones before the header.
constexpr size_t cleaning_lead = 2;

double decibels(double power)
{
    return 10 * std::log10(std::max(power, least_power));
}

/// The power apart from the mean, as far as single precision can tell it.
double varying_power(const vec::moments& level)
{
    return std::max({level.power - std::norm(level.mean), 1e-6 * level.power, least_power});
}

error_pattern::cell_list payload_cells(const burst_format& format, size_t bytes, payload_mode mode,
                                       const cfloat* cells, const float* variances)
{
    return {cells, variances, payload_codec::cells(bytes, mode), format.layout().header_rows(),
            format.rows(bytes, mode)};
}

} // namespace

/// All that only a burst with interference needs.
struct burst_demodulator::remedies {
    explicit remedies(const burst_format& format)
        : cleaner(format), weights(format.layout()), healer(format.layout(), weights),
          errors(format.layout())
    {
    }

    burst_cleaner cleaner;
    cell_weights weights;
    pilot_healer healer;
    error_pattern errors;
    const std::vector<cfloat> header_points = qam_points(2);
    /// What the cleaner last worked on.
    burst_samples samples{};
};

burst_demodulator::~burst_demodulator() = default;

burst_demodulator::burst_demodulator(const burst_format& format)
    : d_format(format), d_estimator(format), d_header_codec(format.layout().header_cells()),
      d_payload_codec(format), d_remedies(std::make_unique<remedies>(format))
{
    if (auto* iterative = dynamic_cast<iterative_waveform*>(&format.shape())) {
        d_canceller.emplace(format, *iterative);
    }
}

size_t burst_demodulator::header_extent() const
{
    return d_format.lead_in().body_start() + d_format.body_length(d_format.layout().header_rows());
}

size_t burst_demodulator::payload_extent(size_t rows) const
{
    // Stopping short of the end lets a lone burst decode even if its timing came out late.
    return d_format.length(rows) - d_format.shape().fft_size() / 32;
}

std::optional<burst_header> burst_demodulator::read_header(const cfloat* burst,
                                                           const burst_timing& timing)
{
    const waveform_lock lock = d_format.lock_waveform();
    const size_t rows = d_format.layout().header_rows();
    const vec::moments level = vec::measure(burst, header_extent());
    const auto load_with = [&](size_t lead) {
        return load(burst, header_extent(), rows, cfloat(level.mean),
                    1 / std::sqrt(varying_power(level)), timing.frequency, lead);
    };
    const cfloat* body = load_with(0).body();
    d_estimator.estimate(body, rows, timing.delay_centre);
    const size_t count = equalise(body, 0, rows, d_estimator);
    const auto header = d_header_codec.decode(d_cells.data(), d_variances.data());
    d_header_was_cleaned = !header;
    if (header) {
        return header;
    }

    auto& [cleaner, weights, healer, errors, points, samples] = *d_remedies;
    const auto guess_errors = [&, &errors = errors, &points = points] {
        errors.guess({d_cells.data(), d_variances.data(), count, 0, rows}, points);
    };
    guess_errors();
    samples = load_with(cleaning_lead * d_format.shape().fft_size());
    if (!cleaner.clean_header(samples) && errors.is_even()) {
        return std::nullopt;
    }
    cleaner.weigh(weights);
    d_estimator.estimate(samples.body(), rows, timing.delay_centre, &healer);
    equalise(samples.body(), 0, rows, d_estimator, &weights);
    guess_errors();
    weights.learn(errors);
    weights.weigh_parts_apart();
    equalise(samples.body(), 0, rows, d_estimator, &weights);
    return d_header_codec.decode(d_cells.data(), d_variances.data());
}

payload_job burst_demodulator::prepare(const cfloat* burst, const burst_timing& timing,
                                       size_t bytes, payload_mode mode, dc_tracker& dc,
                                       size_t available) const
{
    const size_t count = std::min(available, payload_extent(d_format.rows(bytes, mode)));
    const vec::moments level = vec::measure(burst, count);
    const double power = varying_power(level);
    const double occupancy =
        1.0 * d_format.layout().carriers().size() / d_format.shape().fft_size();
    const cfloat offset = dc.update(level.mean, power / (occupancy * count));
    const bool has_spike = level.peak > std::abs(level.mean) + spike_sigmas * std::sqrt(power / 2);
    return {timing, bytes, mode, count, offset, power, d_header_was_cleaned || has_spike};
}

received_burst burst_demodulator::read_payload(const cfloat* burst, const payload_job& job)
{
    const waveform_lock lock = d_format.lock_waveform();
    std::optional<received_burst> plain;
    if (!job.is_suspect) {
        plain = read_plainly(burst, job);
        if (plain->crc_ok && d_remedies->errors.is_even()) {
            return *plain;
        }
    }
    if (!clean(burst, job, true)) {
        const bool must_read = !plain;
        if (must_read) {
            plain = read_plainly(burst, job);
        }
        if (plain->crc_ok || d_remedies->errors.is_even()) {
            return *plain;
        }
        if (must_read) {
            clean(burst, job, true);
        }
    }
    received_burst result = read_cleaned(job);
    // What looked like a step may have been a pulse, or a fade.
    if (!result.crc_ok && d_remedies->cleaner.found_steps() && clean(burst, job, false)) {
        result = read_cleaned(job);
    }
    if (result.crc_ok || (plain && !plain->crc_ok)) {
        return result;
    }
    received_burst last = read_plainly(burst, job);
    last.quality.interference = result.quality.interference;
    return last;
}

received_burst burst_demodulator::read_plainly(const cfloat* burst, const payload_job& job)
{
    const size_t rows = d_format.rows(job.bytes, job.mode);
    const cfloat* body =
        load(burst, job.extent, rows, job.offset, 1 / std::sqrt(job.power), job.timing.frequency)
            .body();
    d_estimator.estimate(body, rows, job.timing.delay_centre);
    received_burst result = decode(body, job.bytes, job.mode, d_estimator);
    measure(result.quality, job);
    inspect(result);
    result.quality.interference.noisy_carriers = d_remedies->errors.noisy_carriers();
    result.quality.interference.noisy_rows = d_remedies->errors.noisy_rows();
    return result;
}

bool burst_demodulator::clean(const cfloat* burst, const payload_job& job, bool seeks_steps)
{
    const size_t rows = d_format.rows(job.bytes, job.mode);
    d_remedies->samples = load(burst, job.extent, rows, job.offset, 1 / std::sqrt(job.power),
                               job.timing.frequency, cleaning_lead * d_format.shape().fft_size());
    return d_remedies->cleaner.clean_burst(d_remedies->samples, rows, seeks_steps);
}

received_burst burst_demodulator::read_cleaned(const payload_job& job)
{
    auto& [cleaner, weights, healer, errors, points, samples] = *d_remedies;
    const cfloat* const body = samples.body();
    const size_t rows = d_format.rows(job.bytes, job.mode);
    cleaner.weigh(weights);
    d_estimator.estimate(body, rows, job.timing.delay_centre, &healer);
    if (cleaner.found_steps()) {
        cleaner.refine_steps(d_estimator);
        d_estimator.estimate(body, rows, job.timing.delay_centre, &healer);
    }

    // Cells that interfere show their errors only after the turbo loop.
    std::optional<received_burst> result;
    if (d_canceller) {
        result = decode(body, job.bytes, job.mode, d_estimator, &weights);
        inspect(*result);
    } else {
        equalise(body, d_format.layout().header_rows(), rows, d_estimator, &weights);
        errors.guess(
            payload_cells(d_format, job.bytes, job.mode, d_cells.data(), d_variances.data()),
            d_payload_codec.cell_values(job.mode));
    }
    if (!result || (!result->crc_ok && !errors.is_even())) {
        weights.learn(errors);
        result = decode(body, job.bytes, job.mode, d_estimator, &weights);
    }
    // A short burst on top of this one may have been blanked as a pulse.
    result->is_whole = result->is_whole &&
                       !errors.has_foreign_rows(payload_cells(d_format, job.bytes, job.mode,
                                                              d_cells.data(), d_variances.data()),
                                                d_sent_cells.data(), foreign_error);
    interference_report& met = result->quality.interference;
    met = cleaner.report(measure(result->quality, job), job.timing.frequency);
    if (result->crc_ok && cleaner.found_any()) {
        inspect(*result);
    }
    met.noisy_carriers = errors.noisy_carriers();
    met.noisy_rows = errors.noisy_rows();
    return *result;
}

void burst_demodulator::inspect(const received_burst& burst)
{
    const error_pattern::cell_list list =
        payload_cells(d_format, burst.bytes, burst.mode, burst.cells, burst.variances);
    if (burst.crc_ok) {
        d_remedies->errors.compare(list, d_sent_cells.data());
    } else {
        d_remedies->errors.guess(list, d_payload_codec.cell_values(burst.mode));
    }
}

double burst_demodulator::measure(burst_quality& quality, const payload_job& job) const
{
    const double signal =
        d_estimator.channel_power() * burst_power(d_format.rows(job.bytes, job.mode));
    quality.start = job.timing.start + std::lround(job.timing.delay_centre);
    quality.snr_db = decibels(signal / d_estimator.noise_var());
    quality.level_db = decibels(signal * job.power);
    quality.carrier_offset = job.timing.frequency + d_estimator.frequency();
    quality.clock_offset_ppm = -1e6 * d_estimator.drift();
    return signal;
}

received_burst burst_demodulator::read_known(const cfloat* burst, size_t count, size_t bytes,
                                             payload_mode mode, channel_state& channel)
{
    const waveform_lock lock = d_format.lock_waveform();
    const size_t rows = d_format.rows(bytes, mode);
    return decode(load(burst, count, rows, 0, 1, 0).body(), bytes, mode, channel);
}

burst_samples burst_demodulator::load(const cfloat* burst, size_t count, size_t rows, cfloat offset,
                                      double gain, double frequency, size_t lead)
{
    // Beyond the burst the receiver sees silence, not a neighbour that may be far louder.
    const size_t length = d_format.body_length(rows);
    const size_t wanted =
        d_format.shape().demodulator().geometry().margin + channel_estimator::largest_shift(length);
    const size_t margin = divide_up(std::max(wanted, lead), 8) * 8;
    grow(d_samples, length + 2 * margin);
    cfloat* body = &d_samples[margin];

    const size_t body_start = d_format.lead_in().body_start();
    const size_t first = body_start - std::min(body_start, margin);
    const size_t end = std::clamp(count, first, body_start + length + margin);
    cfloat* copy = body - (body_start - first);
    std::fill(d_samples.data(), copy, cfloat{});
    vec::shift_frequency(copy, burst + std::min(first, count), offset, gain, -frequency,
                         end - first);
    std::fill(copy + (end - first), body + length + margin, cfloat{});
    return {copy, end - first, body_start - first};
}

size_t burst_demodulator::equalise(const cfloat* body, size_t first_row, size_t rows,
                                   channel_state& channel, const cell_weights* weights)
{
    receiver& demodulator = d_format.shape().demodulator();
    const receiver_geometry& geometry = demodulator.geometry();
    grow(d_cells, (rows - first_row) * d_format.layout().carriers().size());
    grow(d_variances, d_cells.size());
    const size_t group = geometry.needs_whole_burst ? rows : geometry.row_group;
    grow(d_row_cells, group * geometry.fft_size);
    grow(d_row_variances, d_row_cells.size());

    size_t filled = 0;
    for (size_t row = first_row - first_row % group; row < rows; ++row) {
        if (row % group == 0) {
            demodulator.demodulate(body + row * geometry.row_hop, row, std::min(group, rows - row),
                                   channel, d_row_cells.data(), d_row_variances.data());
        }
        if (row >= first_row) {
            const carrier_map& carriers = d_format.layout().data_carriers(row, rows);
            const size_t place = row % group * geometry.fft_size;
            if (weights != nullptr) {
                weights->apply(row, &d_row_cells[place], &d_row_variances[place]);
            }
            carriers.gather(&d_row_cells[place], &d_cells[filled]);
            carriers.gather(&d_row_variances[place], &d_variances[filled]);
            filled += carriers.size();
        }
    }
    d_spreader.despread(d_format, first_row, rows, d_cells.data(), d_variances.data());
    return filled;
}

received_burst burst_demodulator::decode(const cfloat* body, size_t bytes, payload_mode mode,
                                         channel_state& channel, const cell_weights* weights)
{
    const size_t count = payload_codec::cells(bytes, mode);
    bool crc_ok = false;
    if (d_canceller) {
        d_canceller->observe(body, bytes, mode, channel, weights);
        crc_ok = d_payload_codec.decode(*d_canceller, bytes, mode);
    } else {
        equalise(body, d_format.layout().header_rows(), d_format.rows(bytes, mode), channel,
                 weights);
        crc_ok = d_payload_codec.decode(d_cells.data(), d_variances.data(), bytes, mode);
    }
    if (crc_ok) {
        grow(d_sent_cells, count);
        d_payload_codec.reencode(bytes, mode, d_sent_cells.data());
    }
    if (d_canceller) {
        grow(d_cells, count);
        grow(d_variances, count);
        d_canceller->finish(crc_ok ? d_sent_cells.data() : nullptr, d_cells.data(),
                            d_variances.data());
    }
    burst_quality quality;
    bool is_whole = false;
    if (crc_ok) {
        // Against what was sent: the nearest point would flatter a noisy burst.
        quality.evm_db =
            decibels(vec::squared_distance(d_cells.data(), d_sent_cells.data(), count) / count);
        const size_t last = std::min(count, d_format.layout().carriers().size());
        is_whole = vec::squared_distance(&d_cells[count - last], &d_sent_cells[count - last],
                                         last) < foreign_error * last;
    }
    return {mode,   crc_ok,         is_whole,           d_payload_codec.payload(),
            bytes,  d_cells.data(), d_variances.data(), count,
            quality};
}

double burst_demodulator::burst_power(size_t rows) const
{
    const burst_layout& layout = d_format.layout();
    const preamble& lead_in = d_format.lead_in();
    const double pilot_rows = divide_up(rows - 1, layout.pilot_row_spacing()) + 1;
    const double cells = 1.0 * rows * layout.carriers().size() +
                         pilot_rows * layout.pilots().size() *
                             (layout.pilot_power() + d_format.shape().pinning_power() - 1);
    const double energy = cells * d_format.shape().row_hop() +
                          1.0 * layout.carriers().size() * lead_in.periods() * lead_in.period();
    return energy * d_format.shape().carrier_power() / d_format.length(rows);
}

} // namespace gr::postofdm::kernel
