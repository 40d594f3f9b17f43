// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/burst_cleaner.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

namespace gr::postofdm::kernel {
namespace {

// Pulses are sought three times. Only these powers are sure not to be the crest of a narrow
// interferer, and then not a step of 6 dB.
constexpr float above_crests = 10;
constexpr float above_steps = 6.5F;
// The error from a step's uncertain place, as the energy of so many independent samples.
constexpr double step_error = 2;
// A notch also leaves some of the interferer at its edges.
constexpr float notch_margin = 2;
constexpr size_t most_notch_points = 64;
// Fading passes for a smaller step now and then.
constexpr double least_reported_db = 1;

} // namespace

burst_cleaner::burst_cleaner(const burst_format& format)
    : d_format(format),
      d_occupancy(1.0 * format.layout().carriers().size() / format.shape().fft_size()),
      d_envelope(format), d_pulse_finder(d_occupancy, format.shape().row_hop()),
      d_step_finder(d_occupancy, format.shape().row_hop(),
                    format.shape().guard() / 2 + format.shape().fft_size() / 32),
      d_canceller(format)
{
}

bool burst_cleaner::clean_header(const burst_samples& burst)
{
    // The payload's first rows reach into the header's samples.
    d_rows = d_format.layout().header_rows();
    const size_t overlapping = divide_up(d_envelope.length(), d_format.shape().row_hop());
    return clean(burst, d_envelope.expected_power(burst, d_rows + overlapping), false);
}

bool burst_cleaner::clean_burst(const burst_samples& burst, size_t rows, bool seeks_steps)
{
    d_rows = rows;
    return clean(burst, d_envelope.expected_power(burst, rows), seeks_steps);
}

bool burst_cleaner::clean(const burst_samples& burst, const std::vector<float>& expected,
                          bool seeks_steps)
{
    d_burst = burst;
    d_steps.clear();
    d_original.assign(burst.data, burst.data + burst.count);

    // Each kind hides the others, so the loudest go first.
    d_pulse_finder.look_at(burst, expected);
    d_pulse_finder.find(above_crests, d_pulses);
    const size_t loud_pulses = d_pulses.size();
    d_canceller.cancel(burst, d_pulses);
    const bool has_tones = !d_canceller.tones().empty();
    if (has_tones) {
        d_pulse_finder.look_at(burst, expected);
    }
    d_pulse_finder.find(above_steps, d_pulses);
    const bool has_hidden_pulses = has_tones && d_pulses.size() > loud_pulses;
    if (has_hidden_pulses) {
        start_over(false);
    }
    if (seeks_steps) {
        remove_steps(expected);
    }
    if (has_hidden_pulses || found_steps()) {
        d_pulse_finder.look_at(burst, expected);
    }
    d_pulse_finder.find(0, d_pulses);
    silence(burst.data, d_pulses);
    return found_any();
}

void burst_cleaner::remove_steps(const std::vector<float>& expected)
{
    // What is loud for long, and still so as the last row fades, may as well be a step.
    const size_t hop = d_format.shape().row_hop();
    const size_t last_middle = d_burst.body_start + (d_rows - 1) * hop + d_envelope.length() / 2;
    if (!d_pulses.empty() && d_pulses.back().end - d_pulses.back().first > hop / 4 &&
        d_pulses.back().end > last_middle + hop / 3) {
        d_pulses.pop_back();
    }
    d_step_finder.find(d_burst, expected, d_pulses, d_steps);
    const size_t coefficients = d_canceller.coefficients();
    if (coefficients == 0 || !found_steps()) {
        return undo_steps();
    }
    // A step in the receiver changed the tones too, and one in the transmitter did not.
    start_over(true);
    if (d_canceller.coefficients() > coefficients) {
        start_over(false);
    }
}

void burst_cleaner::start_over(bool steps_first)
{
    std::copy(d_original.begin(), d_original.end(), d_burst.data);
    if (steps_first) {
        undo_steps();
    }
    d_canceller.cancel(d_burst, d_pulses);
    if (!steps_first) {
        undo_steps();
    }
}

void burst_cleaner::undo_steps()
{
    for (const gain_step& step : d_steps) {
        divide_from(step.place, step.factor);
    }
}

void burst_cleaner::divide_from(size_t place, cfloat factor) const
{
    cfloat* const rest = d_burst.data + place;
    vec::shift_frequency(rest, rest, 0, 1.0 / cdouble(factor), 0, d_burst.count - place);
}

void burst_cleaner::refine_steps(const channel_estimator& pilots)
{
    const auto time_of = [this](size_t index) {
        return index < d_steps.size() ? 1.0 * d_steps[index].place - d_burst.body_start : HUGE_VAL;
    };
    for (size_t index = 0; index < d_steps.size(); ++index) {
        const cfloat rest = pilots.jump_at(
            time_of(index), index == 0 ? -HUGE_VAL : time_of(index - 1), time_of(index + 1));
        d_steps[index].factor *= rest;
        divide_from(d_steps[index].place, rest);
    }
}

template <typename Visit>
void burst_cleaner::for_rows_in(sample_span span, const Visit& visit) const
{
    const auto hop = static_cast<ptrdiff_t>(d_format.shape().row_hop());
    const auto first = static_cast<ptrdiff_t>(span.first - d_burst.body_start);
    const auto end = static_cast<ptrdiff_t>(span.end - d_burst.body_start);
    for (ptrdiff_t row = std::max<ptrdiff_t>(first - d_envelope.length(), 0) / hop;
         row < static_cast<ptrdiff_t>(d_rows) && row * hop < end; ++row) {
        visit(row,
              std::array{
                  static_cast<float>(d_envelope.share(0, first - row * hop, end - row * hop)),
                  static_cast<float>(d_envelope.share(1, first - row * hop, end - row * hop))});
    }
}

void burst_cleaner::weigh(cell_weights& weights) const
{
    weights.reset(d_rows);
    for (const sample_span& pulse : d_pulses) {
        for_rows_in(pulse,
                    [&](size_t row, std::array<float, 2> lost) { weights.blank(row, lost); });
    }
    for (const gain_step& step : d_steps) {
        for_rows_in({step.place, step.place + 1}, [&](size_t row, std::array<float, 2> shares) {
            weights.disturb_row(row, (shares[0] + shares[1]) / 2 * step_error / d_occupancy);
        });
    }
    const size_t size = d_format.shape().fft_size();
    for (const tone_canceller::tone& tone : d_canceller.tones()) {
        // In carriers. The frequency is fitted too, which costs half a coefficient.
        const double width = (tone.coefficients + 0.5) * size / d_burst.count;
        const size_t points = std::min(4 + static_cast<size_t>(3 * width), most_notch_points);
        for (const size_t bin : d_format.layout().carriers().bins()) {
            float sum = 0;
            for (size_t point = 0; point < points; ++point) {
                sum += d_envelope.leakage(tone.frequency * size - bin +
                                          width * ((point + 0.5) / points - 0.5));
            }
            const auto lost = static_cast<float>(width * sum / points);
            weights.disturb_carrier(bin, notch_margin * lost * (1 + 2 * lost));
        }
    }
}

interference_report burst_cleaner::report(double power, double carrier_offset) const
{
    interference_report met;
    double sum = 0;
    double strongest = 0;
    for (const tone_canceller::tone& tone : d_canceller.tones()) {
        ++met.tones;
        sum += tone.power;
        met.tone_db = 10 * std::log10(sum / power);
        if (tone.power > strongest) {
            strongest = tone.power;
            met.tone_frequency = std::remainder(tone.frequency + carrier_offset, 1);
        }
    }
    met.pulses = d_pulses.size();
    for (const gain_step& step : d_steps) {
        const double size_db = 10 * std::log10(std::norm(cdouble(step.factor)));
        if (std::abs(size_db) > std::max(std::abs(met.gain_step_db), least_reported_db)) {
            met.gain_step_db = size_db;
        }
    }
    return met;
}

} // namespace gr::postofdm::kernel
