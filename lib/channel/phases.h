// SPDX-License-Identifier: GPL-3.0-or-later
// Phases in which 2^64 is one turn: they wrap with no drift.
#pragma once

#include <gnuradio/postofdm/dsp/require.h>

#include <cmath>
#include <cstdint>

namespace gr::postofdm::kernel {

/// For less than 8 cycles either way.
inline uint64_t to_phase(double cycles)
{
    return static_cast<uint64_t>(static_cast<int64_t>(cycles * 0x1p60)) << 4;
}

/// As rotate_samples takes it.
inline int32_t upper_half(uint64_t phase)
{
    return static_cast<int32_t>(phase >> 32);
}

inline double require_frequency(const char* name, double frequency)
{
    require(std::abs(frequency) <= 0.5, name, frequency,
            "from -0.5 to 0.5 cycles per sample (hertz over the sample rate)");
    return frequency;
}

inline double require_bandwidth(const char* name, double bandwidth)
{
    require(bandwidth >= 0 && bandwidth <= 0.5, name, bandwidth,
            "from 0 to 0.5 cycles per sample (hertz over the sample rate)");
    return bandwidth;
}

} // namespace gr::postofdm::kernel
