// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/postofdm/link/burst_receiver.h>

namespace gr::postofdm {

/// A packet, with the values of its PDU's dictionary. See kernel::burst_quality, and
/// kernel::interference_report for those from `tones` on.
struct packet {
    std::vector<uint8_t> data;
    std::string constellation;
    std::string code_rate;
    int64_t start_sample;
    double snr_db;
    double evm_db;
    double level_db;
    double carrier_offset_hz;
    double clock_offset_ppm;
    unsigned tones = 0;
    double tone_db = -HUGE_VAL;
    double tone_hz = 0;
    unsigned pulses = 0;
    double gain_step_db = 0;
    unsigned noisy_carriers = 0;
    unsigned noisy_rows = 0;
    /// If false, `data` is the decoder's best guess, and `evm_db` is NaN.
    bool crc_ok = true;
};

/**
 * Finds bursts in a stream of samples, and sends each good packet as a PDU on the port "pdus".
 * Bursts whose header held, but whose payload failed its CRC, go to the port "failed".
 *
 * The optional output gives the equalised payload cells of every burst, good or not. The first cell
 * of each has the tag "burst_len", their number.
 */
class burst_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_receiver>;

    /// Blocks that share a format take turns with it. `sample_rate` only scales the reported
    /// offset. `worker_formats` are those of kernel::burst_receiver.
    static sptr make(const kernel::burst_format& format, double sample_rate,
                     const std::vector<kernel::burst_format>& worker_formats = {});

    /// Applies from the next input on. Counts and `start_sample` carry on from the old format.
    virtual void set_format(const kernel::burst_format& format, double sample_rate,
                            const std::vector<kernel::burst_format>& worker_formats = {}) = 0;

    virtual kernel::receiver_statistics statistics() const = 0;

    /**
     * Keeps good packets for receive() as well, and `failed` ones if asked. Unlike the port, this
     * holds up the stream while 256 wait, which keeps a slow reader's memory flat. Call it before
     * the flowgraph starts.
     */
    virtual void collect_packets(bool failed = false) = 0;
    /// The next packet, from any thread. Empty after `timeout` seconds, or at once if ended().
    virtual std::optional<packet> receive(double timeout) = 0;
    /**
     * Whether the block has stopped for good and every packet has been received. A lock() of up to
     * 5 s is no such stop, or of up to 1 s while another thread is in wait(). After stop() and
     * wait(), the first call takes that second to be sure.
     */
    virtual bool ended() const = 0;
};

} // namespace gr::postofdm
