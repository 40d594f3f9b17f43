// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

waveform::waveform(std::shared_ptr<modulator> sender, std::shared_ptr<receiver> demodulator,
                   std::vector<float> pulse)
    : d_modulator(std::move(sender)), d_receiver(std::move(demodulator)), d_pulse(std::move(pulse)),
      d_carrier_power(checked_pulse_energy(d_pulse) / row_hop())
{
}

void waveform::combine(cfloat* cells, float* variances, size_t rows, size_t count)
{
    const size_t size = rows * count;
    double kept = 1e-30;
    double error = 0;
    for (size_t k = 0; k < size; ++k) {
        const bool is_usable =
            variances[k] >= 0 && std::isfinite(variances[k] + std::norm(cells[k]));
        const double weight = is_usable ? 1 / (1.0 + variances[k]) : 0;
        cells[k] = is_usable ? static_cast<float>(weight) * cells[k] : 0;
        kept += weight;
        error += 1 - weight;
    }
    despread(cells, rows, count);
    const auto scale = static_cast<float>(size / kept);
    std::transform(cells, cells + size, cells, [scale](cfloat cell) { return scale * cell; });
    std::fill_n(variances, size, static_cast<float>(error / kept));
}

} // namespace gr::postofdm::kernel
