// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/multiuser_receiver.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/waveform/oqam_modulator.h>

namespace gr::postofdm::kernel {
namespace {

constexpr double largest_offset_in_carriers = 4;

size_t checked_users(size_t fft_size, const std::vector<band_user>& users)
{
    std::vector<bool> taken(checked_oqam_size(fft_size));
    for (const band_user& user : users) {
        const carrier_band band = carrier_map(fft_size, user.carriers).band();
        for (ptrdiff_t k = 0; k < static_cast<ptrdiff_t>(band.count); ++k) {
            const size_t bin = wrap(band.first + k, fft_size);
            require(!taken[bin], "a carrier within the bands of two users", band.first + k,
                    "in one band only");
            taken[bin] = true;
        }
        require_range("a user's delay", user.delay, -0.5 * fft_size, 1e12);
        const double widest = largest_offset_in_carriers / fft_size;
        require_range("a user's frequency", user.frequency, -widest, widest);
    }
    return require_range("the number of users", users.size(), 1, 256);
}

aligned_vector<cfloat> response_of_delay(size_t bins, double delay)
{
    aligned_vector<cfloat> response(bins);
    for (size_t bin = 0; bin < bins; ++bin) {
        response[bin] = cfloat(phasor(-delay * (1.0 * bin / bins - (2 * bin < bins ? 0 : 1))));
    }
    return response;
}

} // namespace

multiuser_receiver::multiuser_receiver(const std::vector<float>& pulse, size_t fft_size,
                                       const std::vector<band_user>& users, size_t upsampling,
                                       std::optional<size_t> delta)
    : oqam_receiver(pulse, fft_size, centred_window(pulse, fft_size, upsampling).lead,
                    checked_users(fft_size, users) *
                        centred_window(pulse, fft_size, upsampling).size),
      d_forward(upsampling * pulse.size(), fft::direction::forward), d_response(d_forward.size())
{
    for (const band_user& user : users) {
        spread_filter filter(pulse, fft_size, centred_window(pulse, fft_size, upsampling), delta,
                             user.frequency);
        filter.set_band(carrier_map(fft_size, user.carriers).band());
        aligned_vector<float> planes(filter.planes_size());
        const auto rows =
            static_cast<size_t>(std::max(0.0, std::ceil(user.delay / fft_size - 0.5)));
        const double delay = user.delay - 1.0 * rows * fft_size;
        d_branches.push_back({std::move(filter),
                              {},
                              response_of_delay(d_forward.size(), delay),
                              std::move(planes),
                              rows,
                              delay,
                              user.frequency});
    }
}

std::vector<size_t> multiuser_receiver::rows_late() const
{
    std::vector<size_t> rows;
    rows.reserve(d_branches.size());
    for (const branch& user : d_branches) {
        rows.push_back(user.rows_late);
    }
    return rows;
}

void multiuser_receiver::set_channel(const channel_snapshot& now)
{
    const cfloat* given = now.response;
    for (branch& user : d_branches) {
        const cfloat* response = user.delay_response.data();
        if (given != nullptr) {
            vec::multiply(d_response.data(), response, given, d_response.size());
            response = d_response.data();
            given += d_response.size();
        }
        user.equaliser.set(user.filter, response,
                           static_cast<float>(now.noise_var / pulse_energy()));
    }
}

void multiuser_receiver::demodulate_symbols(const cfloat* samples, size_t first_symbol,
                                            size_t symbols, channel_state& channel, float* values,
                                            float* variances)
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
        for (branch& user : d_branches) {
            user.filter.decompose(spectrum, user.planes.data());
            user.equaliser.apply(user.filter, user.planes.data(), user.planes.data());
            user.filter.load(user.planes.data());
            const cfloat offset(phasor(-user.frequency * (symbol * size / 2.0 + user.delay)));
            user.filter.apply(0, offset * power_of_i(2 * user.rows_late - symbol),
                              user.equaliser.gains(), values + n * size);
            if (variances != nullptr) {
                user.equaliser.copy_variances(user.filter, variances + n * size);
            }
        }
    }
}

} // namespace gr::postofdm::kernel
