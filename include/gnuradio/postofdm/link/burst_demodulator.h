// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/link/burst_canceller.h>
#include <gnuradio/postofdm/link/channel_estimator.h>
#include <gnuradio/postofdm/link/dc_tracker.h>
#include <gnuradio/postofdm/link/header_codec.h>
#include <gnuradio/postofdm/link/interference_report.h>
#include <gnuradio/postofdm/link/payload_codec.h>
#include <gnuradio/postofdm/link/preamble_sync.h>

namespace gr::postofdm::kernel {

struct burst_samples;

/// What was measured on a burst.
struct burst_quality {
    /// The first sample of the burst in the stream, midway between its first and last echo.
    int64_t start = 0;
    /// Burst power over the noise in the whole sample rate, as the pilots show it.
    double snr_db = NAN;
    /// The power of the equalised cells' error; NaN if the CRC failed.
    double evm_db = NAN;
    /// The burst's power, relative to a sample of magnitude one.
    double level_db = NAN;
    /// The transmitter's carrier less the receiver's, in cycles per sample.
    double carrier_offset = NAN;
    /// How much faster the transmitter's sample clock runs than the receiver's.
    double clock_offset_ppm = NAN;
    interference_report interference = {};
};

/// A demodulated burst. Its pointers are valid until the next burst.
struct received_burst {
    payload_mode mode;
    bool crc_ok;
    /// Whether the CRC holds and the last cells are this burst's. A code can bridge a lost end.
    bool is_whole;
    const uint8_t* payload;
    size_t bytes;
    const cfloat* cells;
    const float* variances;
    size_t cell_count;
    burst_quality quality;
};

/// All that a payload's demodulation needs to know from the stream.
struct payload_job {
    burst_timing timing;
    size_t bytes;
    payload_mode mode;
    /// The samples that it reads, their DC offset, and their power apart from that.
    size_t extent;
    cfloat offset;
    double power;
    /// Whether its header or its peaks already point to interference.
    bool is_suspect = false;
};

/**
 * Reads the header and the payload of a burst whose timing is known.
 *
 * It first takes the noise to be even. Only where that fails, or leaves uneven errors, does it look
 * for interference and read the burst again.
 */
class burst_demodulator
{
public:
    /// Keeps a reference to `format`.
    explicit burst_demodulator(const burst_format& format);
    ~burst_demodulator();

    /// The samples from the burst's start that read_header() and read_payload() need.
    size_t header_extent() const;
    size_t payload_extent(size_t rows) const;

    /// `burst` points at the burst's start. Empty if the header's CRC fails.
    std::optional<burst_header> read_header(const cfloat* burst, const burst_timing& timing);
    /// Updates the stream's `dc`. Any demodulator may then read the payload, from no more than
    /// `available` samples.
    payload_job prepare(const cfloat* burst, const burst_timing& timing, size_t bytes,
                        payload_mode mode, dc_tracker& dc, size_t available = SIZE_MAX) const;
    received_burst read_payload(const cfloat* burst, const payload_job& job);

    /**
     * Reads a payload with perfect knowledge, for comparison. The burst has `count` samples and no
     * offsets. `channel` includes the transmitter's gain, and its time counts from row 0.
     */
    received_burst read_known(const cfloat* burst, size_t count, size_t bytes, payload_mode mode,
                              channel_state& channel);

private:
    struct remedies;

    /// The copy has at least `lead` samples before row 0, if the preamble is that long.
    burst_samples load(const cfloat* burst, size_t count, size_t rows, cfloat offset, double gain,
                       double frequency, size_t lead = 0);
    /// Returns the number of cells.
    size_t equalise(const cfloat* body, size_t first_row, size_t rows, channel_state& channel,
                    const cell_weights* weights = nullptr);
    received_burst decode(const cfloat* body, size_t bytes, payload_mode mode,
                          channel_state& channel, const cell_weights* weights = nullptr);
    received_burst read_plainly(const cfloat* burst, const payload_job& job);
    /// Loads and cleans a payload's samples. False if they were clean.
    bool clean(const cfloat* burst, const payload_job& job, bool seeks_steps);
    received_burst read_cleaned(const payload_job& job);
    /// Looks at how the errors of a payload's cells are spread.
    void inspect(const received_burst& burst);
    /// Fills in what the estimator measured, and returns the burst's power in the loaded samples.
    double measure(burst_quality& quality, const payload_job& job) const;
    double burst_power(size_t rows) const;

    const burst_format& d_format;
    channel_estimator d_estimator;
    header_codec d_header_codec;
    payload_codec d_payload_codec;
    /// Only under an iterative_waveform.
    std::optional<burst_canceller> d_canceller;
    std::unique_ptr<remedies> d_remedies;
    cell_spreader d_spreader;
    bool d_header_was_cleaned = false;
    aligned_vector<cfloat> d_samples;
    aligned_vector<cfloat> d_row_cells;
    aligned_vector<float> d_row_variances;
    aligned_vector<cfloat> d_cells;
    aligned_vector<float> d_variances;
    aligned_vector<cfloat> d_sent_cells;
};

} // namespace gr::postofdm::kernel
