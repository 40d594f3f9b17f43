// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

waveform::waveform(std::shared_ptr<modulator> sender, std::shared_ptr<receiver> demodulator,
                   std::vector<float> pulse)
    : d_modulator(std::move(sender)), d_receiver(std::move(demodulator)), d_pulse(std::move(pulse)),
      d_carrier_power(checked_pulse_energy(d_pulse) / row_hop())
{
}

} // namespace gr::postofdm::kernel
