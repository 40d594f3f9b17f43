// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/tone_canceller.h"

#include <gnuradio/postofdm/dsp/vector_ops.h>

#include <numeric>

namespace gr::postofdm::kernel {
namespace {

// Later rounds find what the skirts of stronger tones hid, and what those left in each other's fit.
constexpr int most_rounds = 3;
// A coefficient pays if it takes away more interference than signal, so twice the floor in all.
constexpr double coefficient_price = 2;
constexpr double least_merit = 10;
// The search ends after this many larger models that were no better.
constexpr int patience = 4;
// In one cycle of the envelope's highest frequency.
constexpr double knots_per_cycle = 5;
constexpr double blocks_per_cycle = 24;

} // namespace

tone_canceller::tone_canceller(const burst_format& format) : d_finder(format) {}

size_t tone_canceller::coefficients() const
{
    return std::accumulate(d_tones.begin(), d_tones.end(), size_t{0},
                           [](size_t sum, const tone& one) { return sum + one.coefficients; });
}

void tone_canceller::cancel(const burst_samples& burst, const std::vector<sample_span>& gaps)
{
    d_tones.clear();
    grow(d_work, burst.count);
    bool found = true;
    for (int round = 0; found && round < most_rounds; ++round) {
        std::copy_n(burst.data, burst.count, d_work.begin());
        silence(d_work.data(), gaps);
        found = false;
        // The preamble is left out of the search, as it consists of tones.
        for (const peak_finder::peak& peak :
             d_finder.find(&d_work[burst.body_start], burst.count - burst.body_start)) {
            found = cancel_peak(burst, gaps, peak) || found;
        }
    }
}

bool tone_canceller::cancel_peak(const burst_samples& burst, const std::vector<sample_span>& gaps,
                                 peak_finder::peak found)
{
    vec::shift_frequency(d_work.data(), burst.data, 0, 1, -found.frequency, burst.count);
    silence(d_work.data(), gaps);
    const double cycles = std::max(1.0, found.half_width * burst.count);
    const auto length = static_cast<size_t>(std::ceil(burst.count / (blocks_per_cycle * cycles)));
    sum_blocks(gaps, burst.count, length);

    const auto most = static_cast<size_t>(knots_per_cycle * cycles) + 3;
    model best = choose_model(found.floor, most);
    // At its exact frequency, a steady tone needs fewer coefficients.
    for (size_t before = SIZE_MAX; best.coefficients > 1 && 2 * best.coefficients <= before;) {
        before = best.coefficients;
        found.frequency += centre_blocks() / burst.count;
        best = choose_model(found.floor, most);
    }
    if (best.merit < least_merit) {
        return false;
    }
    subtract(burst, found.frequency, length);
    note({found.frequency, (best.energy - best.coefficients * found.floor) / burst.count,
          best.coefficients},
         burst.count);
    return true;
}

void tone_canceller::sum_blocks(const std::vector<sample_span>& gaps, size_t count, size_t length)
{
    d_blocks.clear();
    for (size_t first = 0; first < count; first += length) {
        const size_t size = std::min(length, count - first);
        const cfloat* const samples = &d_work[first];
        d_blocks.push_back(
            {(first + (size - 1) / 2.0) / count, 1.0 * size, std::reduce(samples, samples + size)});
    }
    for (const sample_span& gap : gaps) {
        for (size_t sample = gap.first; sample < gap.end; ++sample) {
            --d_blocks[sample / length].count;
        }
    }
}

tone_canceller::model tone_canceller::choose_model(double floor, size_t most_coefficients)
{
    model best;
    int misses = 0;
    for (size_t count = 1; count <= most_coefficients && misses < patience;
         count += 1 + count / 4) {
        const double energy = d_envelope.fit(d_blocks, count);
        const double merit = energy / floor - coefficient_price * count;
        if (merit > best.merit) {
            best = {count, merit, energy};
            misses = 0;
        } else if (best.merit >= least_merit) {
            ++misses;
        }
    }
    if (best.coefficients > 0) {
        d_envelope.fit(d_blocks, best.coefficients);
    }
    return best;
}

double tone_canceller::centre_blocks()
{
    const auto steps = static_cast<double>(d_blocks.size());
    cdouble turn = 0;
    cdouble before = d_envelope.at(0);
    for (size_t step = 1; step <= d_blocks.size(); ++step) {
        const cdouble value = d_envelope.at(step / steps);
        turn += value * std::conj(before);
        before = value;
    }
    const double cycles = std::arg(turn) / (2 * pi) * steps;
    for (spline_fit::block& part : d_blocks) {
        part.sum *= phasor(-cycles * part.place);
    }
    return cycles;
}

void tone_canceller::subtract(const burst_samples& burst, double frequency, size_t length)
{
    cfloat from(d_envelope.at(0));
    for (size_t first = 0; first < burst.count; first += length) {
        const auto size = static_cast<int>(std::min(length, burst.count - first));
        const cfloat to(d_envelope.at(1.0 * (first + size) / burst.count));
        const cfloat slope = (to - from) / static_cast<float>(size);
        cfloat* const envelope = &d_work[first];
        for (int k = 0; k < size; ++k) {
            envelope[k] = from + slope * static_cast<float>(k);
        }
        from = to;
    }
    vec::shift_frequency(d_work.data(), d_work.data(), 0, 1, frequency, burst.count);
    std::transform(burst.data, burst.data + burst.count, d_work.begin(), burst.data, std::minus());
}

void tone_canceller::note(const tone& removed, size_t count)
{
    // What a later round finds at the edge of an earlier notch is the same interferer.
    for (tone& known : d_tones) {
        const double distance = std::abs(std::remainder(known.frequency - removed.frequency, 1));
        if (distance * count < known.coefficients + removed.coefficients + 2.0) {
            known.power += removed.power;
            known.coefficients += removed.coefficients;
            return;
        }
    }
    d_tones.push_back(removed);
}

} // namespace gr::postofdm::kernel
