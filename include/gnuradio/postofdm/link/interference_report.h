// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/dsp/types.h>

#include <cmath>

namespace gr::postofdm::kernel {

/// The interference that a burst met. The defaults stand for none.
struct interference_report {
    /// The tones and narrow interferers that were subtracted.
    unsigned tones = 0;
    /// Their summed power over the burst's.
    double tone_db = -HUGE_VAL;
    /// The strongest one's frequency in the stream, in cycles per sample.
    double tone_frequency = 0;
    /// The pulses that were blanked.
    unsigned pulses = 0;
    /// The largest step of the gain that was undone; positive if the burst got louder.
    double gain_step_db = 0;
    /// The carriers and rows whose errors stood out for no cause that the above explain.
    unsigned noisy_carriers = 0;
    unsigned noisy_rows = 0;
};

} // namespace gr::postofdm::kernel
