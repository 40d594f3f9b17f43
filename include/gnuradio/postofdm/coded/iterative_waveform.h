// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/turbo_bicm.h>
#include <gnuradio/postofdm/fec/rsc_code.h>
#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::kernel {

/// The code under a waveform whose cells interfere, and how the receiver iterates.
struct turbo_settings {
    rsc_trellis trellis;
    size_t iterations;
    turbo_feedback feedback;
};

/**
 * A waveform whose receiver leaves interference between the cells. The burst link then decodes
 * payloads in a turbo loop, in which the waveform cancels what the decoder has made out so far.
 */
class iterative_waveform : public waveform
{
public:
    const turbo_settings& turbo() const { return d_turbo; }

    /// Starts on a burst, given all that its receiver gave for `rows` rows.
    virtual void observe(const cfloat* cells, const float* variances, size_t rows) = 0;

    /**
     * Given a grid of the cells' means, and the variance about them of a real or imaginary part,
     * writes grids of unbiased estimates and of the error variances of their two parts.
     */
    virtual void estimate(const cfloat* means, float variance, cfloat* estimates,
                          cfloat* errors) = 0;

protected:
    iterative_waveform(std::shared_ptr<modulator> sender, std::shared_ptr<receiver> demodulator,
                       std::vector<float> pulse, turbo_settings turbo)
        : waveform(std::move(sender), std::move(demodulator), std::move(pulse)),
          d_turbo(std::move(turbo))
    {
    }

private:
    turbo_settings d_turbo;
};

} // namespace gr::postofdm::kernel
