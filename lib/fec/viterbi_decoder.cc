// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/fec/viterbi_decoder.h>

#include "fec/viterbi_trellis.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::postofdm::kernel {
namespace {

using viterbi::block_steps;
using viterbi::states;

size_t block_count(size_t bits)
{
    return divide_up(bits + k7::tail_bits, block_steps);
}

/**
 * The median binary exponent of the finite, non-zero values among every `stride`th LLR.
 * Unlike a mean, a median ignores erasures and certainties, however extreme.
 */
int median_exponent(const float* llr, size_t count, size_t stride)
{
    constexpr int bias = 127;
    constexpr uint32_t enough_samples = 32;
    std::array<uint32_t, 256> histogram{};
    for (size_t i = 0; i < count; i += stride) {
        uint32_t pattern = 0;
        std::memcpy(&pattern, llr + i, sizeof(pattern));
        ++histogram[(pattern >> 23) & 0xff];
    }
    const uint32_t usable = std::accumulate(histogram.begin() + 1, histogram.end() - 1, 0U);
    if (usable < enough_samples && stride > 1) {
        return median_exponent(llr, count, 1);
    }
    int exponent = 1;
    for (uint32_t seen = histogram[1]; 2 * seen < usable; seen += histogram[exponent]) {
        ++exponent;
    }
    return exponent - bias;
}

float root_of_scale(const float* llr, size_t count)
{
    constexpr int headroom_bits = 6;
    constexpr size_t samples = 256;
    // A stride of 1 modulo 12 visits all label bits and all phases of the puncturing alike.
    const size_t stride = count / (12 * samples) * 12 + 1;
    const int shift = viterbi::llr_bits - headroom_bits - median_exponent(llr, count, stride);
    return std::exp2(0.5F * shift);
}

template <code_rate Rate>
void depuncture(const float* llr, size_t steps, float* outputs)
{
    constexpr std::string_view pattern = k7::puncturing(Rate);
    const auto fill = [&](size_t count) {
        for (size_t i = 0; i < count; ++i) {
            *outputs++ = pattern[i] == '1' ? *llr++ : 0;
        }
    };
    for (size_t period = 0; period < 2 * steps / pattern.size(); ++period) {
        fill(pattern.size());
    }
    fill(2 * steps % pattern.size());
}

/// Follows the best path back from state 0. The last block is the tail, so data ends before it.
void trace_back(const uint8_t* origins, size_t bits, uint8_t* bytes)
{
    size_t bytes_left = divide_up(bits, 8);
    size_t held = 8 * bytes_left - bits;
    uint32_t pending = 0;
    uint32_t place = 0;
    for (size_t block = block_count(bits) - 1; block > 0; --block) {
        place = origins[states * block + place] % states;
        pending |= viterbi::state_at(place) << held;
        held += block_steps;
        if (held >= 8) {
            bytes[--bytes_left] = pending & 0xff;
            pending >>= 8;
            held -= 8;
        }
    }
}

} // namespace

viterbi_decoder::viterbi_decoder(size_t max_bits)
    : d_max_bits(require_range("max_bits", max_bits, 1, longest)),
      d_depunctured(2 * (max_bits + k7::tail_bits)), d_origins(block_count(max_bits) * states)
{
}

void viterbi_decoder::decode(const float* llr, size_t bits, code_rate rate, uint8_t* bytes)
{
    require_range("bits", bits, 1, d_max_bits);
    const size_t steps = bits + k7::tail_bits;
    const float root_scale = root_of_scale(llr, convolutional_coded_bits(bits, rate));
    if (rate == code_rate::two_thirds) {
        depuncture<code_rate::two_thirds>(llr, steps, d_depunctured.data());
    } else if (rate == code_rate::three_quarters) {
        depuncture<code_rate::three_quarters>(llr, steps, d_depunctured.data());
    }
    const float* const outputs = rate == code_rate::one_half ? llr : d_depunctured.data();
    viterbi::run_trellis(outputs, root_scale, steps, d_origins.data());
    trace_back(d_origins.data(), bits, bytes);
}

} // namespace gr::postofdm::kernel
