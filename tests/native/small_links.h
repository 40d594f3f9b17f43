// SPDX-License-Identifier: GPL-3.0-or-later
// A burst format of 64 bins over each kind of waveform, for the programs that run without Python.
#pragma once

#include <gnuradio/postofdm/coded/ftn_waveform.h>
#include <gnuradio/postofdm/link/burst_format.h>
#include <gnuradio/postofdm/waveform/ofdm.h>
#include <gnuradio/postofdm/waveform/oqam_waveform.h>
#include <gnuradio/postofdm/waveform/os_receiver.h>
#include <gnuradio/postofdm/waveform/polyphase_receiver.h>
#include <gnuradio/postofdm/waveform/pulse_shaped.h>
#include <gnuradio/postofdm/waveform/ufofdm_waveform.h>

#include <array>
#include <numeric>

namespace gr::postofdm::kernel::small_links {

inline constexpr size_t fft_size = 64;
inline constexpr std::array<std::string_view, 7> names{"ofdm",         "os",     "osb", "polyphase",
                                                       "pulse-shaped", "ufofdm", "ftn"};

inline std::vector<int> carriers()
{
    std::vector<int> list(48);
    std::iota(list.begin(), list.end(), -24);
    return list;
}

inline std::vector<float> half_sine()
{
    std::vector<float> taps(fft_size);
    for (size_t k = 0; k < taps.size(); ++k) {
        taps[k] = static_cast<float>(std::sqrt(2.0) * std::sin(pi * k / fft_size));
    }
    return taps;
}

inline std::shared_ptr<waveform> shape(std::string_view name)
{
    const auto oqam = [](const auto& demodulator) {
        return std::make_shared<oqam_waveform>(demodulator);
    };
    if (name == "os") {
        return oqam(std::make_shared<os_receiver>(half_sine(), fft_size, 2, 3));
    }
    if (name == "osb") {
        return oqam(std::make_shared<sliding_osb_receiver>(half_sine(), fft_size, 6, 3, 1));
    }
    if (name == "polyphase") {
        return oqam(std::make_shared<polyphase_receiver>(half_sine(), fft_size));
    }
    if (name == "pulse-shaped") {
        return std::make_shared<pulse_shaped_waveform>(pulse_pair{
            std::vector<float>(80, 1), std::vector<float>(fft_size, 1), fft_size, 80, 12, 8});
    }
    if (name == "ufofdm") {
        return std::make_shared<ufofdm_waveform>(
            ufofdm_layout({fft_size, 8, {-3, -2, -1, 0, 1, 2}, {0.1, 0.25, 0.3, 0.25, 0.1}}));
    }
    if (name == "ftn") {
        return std::make_shared<ftn_waveform>(
            ftn_lattice(half_sine(), fft_size, 0.9), carriers(), ftn_equaliser_settings{},
            turbo_settings{rsc_trellis("1,5/7"), 3, turbo_feedback::expectation});
    }
    return std::make_shared<ofdm_waveform>(fft_size, 8);
}

inline burst_format format(std::string_view name)
{
    return {shape(name), {carriers()}};
}

} // namespace gr::postofdm::kernel::small_links
