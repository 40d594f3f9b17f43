// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/os_receiver.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

size_t window_size(const std::vector<float>& pulse, size_t fft_size, size_t upsampling)
{
    require(pulse.size() % checked_oqam_size(fft_size) == 0 && !pulse.empty(),
            "the length of pulse", pulse.size(), "a multiple of fft_size");
    return require_range("upsampling", upsampling, 1, 64) * pulse.size();
}

spread_filter make_filter(const std::vector<float>& pulse, size_t fft_size, size_t upsampling,
                          std::optional<size_t> delta)
{
    // Without truncation the filter only gives the error variances, which a few taps settle.
    const size_t widest = (pulse.size() - 1) / 2;
    const size_t reach = delta ? require_range("delta", *delta, 0, widest)
                               : std::min(2 * pulse.size() / fft_size, widest);
    return {pulse, fft_size, upsampling * pulse.size(), -static_cast<ptrdiff_t>(upsampling * reach),
            static_cast<ptrdiff_t>(upsampling * (reach + 1) - 1)};
}

} // namespace

os_receiver::os_receiver(const std::vector<float>& pulse, size_t fft_size, size_t upsampling,
                         std::optional<size_t> delta)
    : oqam_receiver(pulse, fft_size, (window_size(pulse, fft_size, upsampling) - pulse.size()) / 2,
                    upsampling * pulse.size()),
      d_forward(geometry().response_size, fft::direction::forward),
      d_filter(make_filter(pulse, fft_size, upsampling, delta))
{
    if (!delta) {
        const size_t size = d_forward.size();
        d_untruncated = {aligned_vector<cfloat>(size, 1), fft(size, fft::direction::inverse),
                         analysis_bank(pulse, fft_size, 1 / (pulse_energy() * size))};
    }
}

void os_receiver::set_band(carrier_band band)
{
    oqam_receiver::set_band(band);
    d_filter.set_band(band);
}

void os_receiver::set_channel(const channel_snapshot& now)
{
    const auto noise = static_cast<float>(now.noise_var / pulse_energy());
    d_filter.set_response(now.response, noise);
    if (!d_untruncated) {
        return;
    }
    aligned_vector<cfloat>& equaliser = d_untruncated->equaliser;
    for (size_t bin = 0; bin < equaliser.size(); ++bin) {
        const cfloat response = now.response == nullptr ? 1 : now.response[bin];
        const float power = std::norm(response) + noise;
        equaliser[bin] = power > 0 ? std::conj(response) / power : 0;
    }
}

void os_receiver::filter_in_time(const cfloat* spectrum, size_t symbol, float* values)
{
    auto& [equaliser, inverse, bank] = *d_untruncated;
    vec::multiply(inverse.input(), spectrum, equaliser.data(), equaliser.size());
    take_real_symbols(bank.analyse(inverse.execute() + geometry().margin), symbol, values);
    d_filter.unbias(values);
}

void os_receiver::demodulate_symbols(const cfloat* samples, size_t first_symbol, size_t symbols,
                                     channel_state& channel, float* values, float* variances)
{
    const size_t size = fft_size();
    for (size_t n = 0; n < symbols; ++n) {
        const size_t symbol = first_symbol + n;
        const channel_snapshot now = channel.at(centre(symbol));
        if (now.changed) {
            set_channel(now);
        }
        const cfloat* spectrum =
            d_forward.execute(samples + n * size / 2 - geometry().margin + now.shift);
        if (d_untruncated) {
            filter_in_time(spectrum, symbol, values + n * size);
        } else {
            d_filter.apply(spectrum, symbol, values + n * size);
        }
        if (variances != nullptr) {
            d_filter.copy_variances(variances + n * size);
        }
    }
}

} // namespace gr::postofdm::kernel
