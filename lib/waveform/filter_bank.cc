// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/filter_bank.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/vector_ops.h>
#include <gnuradio/postofdm/waveform/carriers.h>

#include <algorithm>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

constexpr size_t longest_pulse = size_t{1} << 22;

size_t checked_fft_size(size_t size)
{
    return require_range("fft_size", size, 2, largest_fft_size);
}

aligned_vector<float> doubled(const std::vector<float>& pulse, size_t length, double gain)
{
    aligned_vector<float> window(2 * length);
    for (size_t k = 0; k < pulse.size(); ++k) {
        window[2 * k] = window[2 * k + 1] = static_cast<float>(gain * pulse[k]);
    }
    return window;
}

} // namespace

double checked_pulse_energy(const std::vector<float>& pulse)
{
    require_range("the length of pulse", pulse.size(), 1, longest_pulse);
    const double energy = std::accumulate(pulse.begin(), pulse.end(), 0.0,
                                          [](double sum, double tap) { return sum + tap * tap; });
    require(std::isfinite(energy) && energy > 0, "the energy of pulse", energy,
            "finite and above zero");
    return energy;
}

synthesis_bank::synthesis_bank(const std::vector<float>& pulse, size_t fft_size, size_t hop)
    : d_hop(require_range("hop", hop, 1, longest_pulse)),
      d_inverse(checked_fft_size(fft_size), fft::direction::inverse)
{
    checked_pulse_energy(pulse);
    const size_t length = std::max(pulse.size(), hop);
    d_window = doubled(pulse, length, 1);
    d_overlap.resize(length - hop);
}

void synthesis_bank::push(const cfloat* period, ptrdiff_t origin, cfloat* out)
{
    // One pass: the first hop goes out, and the rest moves down a hop in the overlap.
    const size_t length = d_hop + tail();
    size_t phase = wrap(-origin, fft_size());
    for (size_t k = 0; k < length;) {
        size_t end = std::min(length, k + fft_size() - phase);
        for (const size_t boundary : {d_hop, tail()}) {
            end = boundary > k ? std::min(end, boundary) : end;
        }
        float* target = as_floats(k < d_hop ? out + k : d_overlap.data() + (k - d_hop));
        const float* window = d_window.data() + 2 * k;
        const size_t count = 2 * (end - k);
        if (k < tail()) {
            vec::multiply_add(target, as_floats(d_overlap.data() + k), window,
                              as_floats(period + phase), count);
        } else {
            vec::multiply(target, window, as_floats(period + phase), count);
        }
        phase += end - k;
        phase = phase == fft_size() ? 0 : phase;
        k = end;
    }
}

void synthesis_bank::flush(cfloat* out)
{
    std::copy(d_overlap.begin(), d_overlap.end(), out);
    reset();
}

void synthesis_bank::reset()
{
    std::fill(d_overlap.begin(), d_overlap.end(), cfloat{});
}

analysis_bank::analysis_bank(const std::vector<float>& pulse, size_t fft_size, double gain)
    : d_forward(checked_fft_size(fft_size), fft::direction::forward),
      d_noise_gain(checked_pulse_energy(pulse) * gain * gain)
{
    d_window = doubled(pulse, pulse.size(), gain);
}

cfloat* analysis_bank::analyse(const cfloat* samples, ptrdiff_t origin)
{
    cfloat* folded = d_forward.input();
    if (length() < fft_size()) {
        std::fill_n(folded, fft_size(), cfloat{});
    }
    size_t phase = wrap(-origin, fft_size());
    for (size_t k = 0; k < length();) {
        const bool first_lap = k < fft_size();
        const size_t end =
            std::min({length(), k + fft_size() - phase, first_lap ? fft_size() : length()});
        float* target = as_floats(folded + phase);
        const float* window = d_window.data() + 2 * k;
        if (first_lap) {
            vec::multiply(target, window, as_floats(samples + k), 2 * (end - k));
        } else {
            vec::multiply_add(target, target, window, as_floats(samples + k), 2 * (end - k));
        }
        phase += end - k;
        phase = phase == fft_size() ? 0 : phase;
        k = end;
    }
    return d_forward.execute();
}

} // namespace gr::postofdm::kernel
