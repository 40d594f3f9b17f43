// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

// The Alamouti equaliser on planes, dispatched to the best instruction set.
namespace gr::postofdm::kernel::alamouti_loops {

/// The slots of one buffer of planes. Antennas and blocks count from 0.
constexpr size_t spectrum_slot(size_t block, size_t receiver)
{
    return 2 * block + receiver;
}
constexpr size_t response_slot(size_t block, size_t receiver, size_t sender)
{
    return 4 + 4 * block + 2 * receiver + sender;
}
/// The coefficient of time^power, up to 3, in a stream's numerator.
constexpr size_t numerator_slot(size_t stream, size_t power)
{
    return 12 + 4 * stream + power;
}
/// The denominator's coefficients of 1, time^2 and time^4 take this slot and the next.
inline constexpr size_t denominator_slot = 20;
inline constexpr size_t equalised_slot = 22;
inline constexpr size_t slots = 23;

/// One phase of every slot. `stride` is a multiple of 16.
struct phase_view {
    float* planes;
    size_t slot_size;
    size_t stride;
};

/**
 * Finds numerators and denominator from spectra and responses, with `twiddles` folded in. The
 * channel's slope is `slope_scale` times the second block's response less the first's.
 */
void fit(phase_view view, const float* twiddles, float slope_scale);

/// Writes a stream's equalised spectrum at `time`.
void evaluate(phase_view view, size_t stream, float time);

} // namespace gr::postofdm::kernel::alamouti_loops
