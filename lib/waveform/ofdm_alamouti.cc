// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/ofdm_alamouti.h>

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

carrier_map in_pairs(size_t fft_size, const std::vector<int>& carriers)
{
    const std::vector<int> ascending = carrier_map(fft_size, carriers).ascending();
    require(ascending.size() % 2 == 0, "the number of carriers", ascending.size(), "even");
    return {fft_size, ascending};
}

} // namespace

ofdm_alamouti_modulator::ofdm_alamouti_modulator(size_t fft_size, size_t cyclic_prefix,
                                                 const std::vector<int>& carriers)
    : frame_modulator({fft_size, 2, fft_size + cyclic_prefix, 2}),
      d_modulator(fft_size, cyclic_prefix), d_carriers(in_pairs(fft_size, carriers)),
      d_rows(2 * fft_size)
{
}

void ofdm_alamouti_modulator::modulate(const float* values, cfloat* const* out)
{
    const size_t size = geometry().fft_size;
    const std::vector<uint32_t>& bins = d_carriers.bins();
    for (size_t k = 0; k < bins.size(); k += 2) {
        const size_t low = bins[k];
        const size_t high = bins[k + 1];
        d_rows[low] = {values[low], values[size + low]};
        d_rows[size + low] = {values[high], values[size + high]};
        d_rows[high] = -std::conj(d_rows[size + low]);
        d_rows[size + high] = std::conj(d_rows[low]);
    }
    d_modulator.push(d_rows.data(), out[0]);
    d_modulator.push(&d_rows[size], out[1]);
}

ofdm_alamouti_receiver::ofdm_alamouti_receiver(size_t fft_size, size_t cyclic_prefix,
                                               const std::vector<int>& carriers, size_t antennas,
                                               alamouti_equaliser equaliser)
    : frame_receiver(
          {fft_size, 2, fft_size + cyclic_prefix, require_range("antennas", antennas, 1, 2)},
          {2, fft_size, cyclic_prefix + (fft_size - 1) / 2.0, 1.0 * (fft_size + cyclic_prefix), 1}),
      d_varies(equaliser == alamouti_equaliser::varying), d_demodulator(fft_size, cyclic_prefix),
      d_carriers(in_pairs(fft_size, carriers)), d_rows(antennas * fft_size),
      d_flat(response_size(), 1)
{
    d_demodulator.set_band(d_carriers.band());
}

void ofdm_alamouti_receiver::demodulate(const cfloat* const* samples, channel_state& channel,
                                        float* values)
{
    const size_t size = geometry().fft_size;
    tabulated_channel unequalised;
    for (size_t antenna = 0; antenna < geometry().antennas; ++antenna) {
        d_demodulator.demodulate(samples[antenna], 0, 1, unequalised, &d_rows[antenna * size],
                                 nullptr);
    }
    const cfloat* given = channel.at(responses().first_time).response;
    const cfloat* response = given == nullptr ? d_flat.data() : given;
    const double own = d_varies ? 1 : 0.5;
    const std::vector<uint32_t>& bins = d_carriers.bins();
    for (size_t k = 0; k < bins.size(); k += 2) {
        const size_t low = bins[k];
        const size_t high = bins[k + 1];
        // The normal equations: [power1, cross; conj(cross), power2] x = matched.
        cdouble matched1 = 0;
        cdouble matched2 = 0;
        cdouble cross = 0;
        double power1 = 0;
        double power2 = 0;
        const auto add_equation = [&](cdouble gain1, cdouble gain2, cdouble received) {
            matched1 += std::conj(gain1) * received;
            matched2 += std::conj(gain2) * received;
            cross += std::conj(gain1) * gain2;
            power1 += std::norm(gain1);
            power2 += std::norm(gain2);
        };
        for (size_t antenna = 0; antenna < geometry().antennas; ++antenna) {
            const auto gain = [&](size_t sender, size_t bin, size_t partner) {
                const cfloat* path = response + (2 * antenna + sender) * size;
                return own * cdouble(path[bin]) + (1 - own) * cdouble(path[partner]);
            };
            add_equation(gain(0, low, high), gain(1, low, high), d_rows[antenna * size + low]);
            add_equation(std::conj(gain(1, high, low)), -std::conj(gain(0, high, low)),
                         std::conj(d_rows[antenna * size + high]));
        }
        const double determinant = power1 * power2 - std::norm(cross);
        const double inverse = determinant > 0 ? 1 / determinant : 0;
        const cfloat first(inverse * (power2 * matched1 - cross * matched2));
        const cfloat second(inverse * (power1 * matched2 - std::conj(cross) * matched1));
        values[low] = first.real();
        values[size + low] = first.imag();
        values[high] = second.real();
        values[size + high] = second.imag();
    }
}

} // namespace gr::postofdm::kernel
