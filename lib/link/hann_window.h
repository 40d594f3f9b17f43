// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

namespace gr::postofdm::kernel {

inline void fill_hann_window(std::vector<float>& window, size_t length)
{
    window.resize(length);
    for (size_t k = 0; k < length; ++k) {
        window[k] = static_cast<float>(std::pow(std::sin(pi * k / length), 2));
    }
}

inline std::vector<float> hann_window(size_t length)
{
    std::vector<float> window;
    fill_hann_window(window, length);
    return window;
}

} // namespace gr::postofdm::kernel
