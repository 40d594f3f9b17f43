// SPDX-License-Identifier: GPL-3.0-or-later
// What both fuzzers draw from their input.
#pragma once

#include <gnuradio/postofdm/link/header_codec.h>

#include <fuzzer/FuzzedDataProvider.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace gr::postofdm::fuzz {

/// Any bit pattern: NaN, infinity and denormal numbers too.
inline float any_float(FuzzedDataProvider& input)
{
    const auto bits = input.ConsumeIntegral<uint32_t>();
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

/// Any fields, but most often the current version and a short length, which is quick to decode.
inline kernel::burst_header any_header(FuzzedDataProvider& input)
{
    const auto byte = [&] { return input.ConsumeIntegral<uint8_t>(); };
    const uint8_t version = byte() < 240 ? kernel::burst_header::current_version : byte();
    const uint16_t bytes = byte() < 252 ? byte() : input.ConsumeIntegral<uint16_t>();
    return {version, bytes, byte(), byte()};
}

inline void expect(bool holds, const char* promise)
{
    if (!holds) {
        std::fprintf(stderr, "broken promise: %s\n", promise);
        std::abort();
    }
}

} // namespace gr::postofdm::fuzz
