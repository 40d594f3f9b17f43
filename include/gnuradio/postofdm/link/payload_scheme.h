// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/coded/iterative_waveform.h>
#include <gnuradio/postofdm/fec/block_code.h>
#include <gnuradio/postofdm/link/payload_mode.h>

namespace gr::postofdm::kernel {

/// A frame is a payload with its CRC-32.
struct frame_format {
    size_t bytes;
    size_t cells;
    payload_mode mode;
    /// By label, of unit mean power.
    const std::vector<cfloat>& points;
    /// Null unless the waveform is an iterative_waveform.
    const turbo_settings* turbo;
};

/// Whether the CRC holds for what a decoder has written so far, which lets it stop early.
using frame_check = std::function<bool()>;

/**
 * A code with its interleaving and mapping: frames to cells and back. It gets the cells themselves,
 * so it may form likelihoods of bits or of whole symbols.
 *
 * Each transmitter and receiver makes its own. The table keeps one more, whose const methods any
 * thread may call. So making one must be cheap, and buffers should wait for the first frame.
 */
class payload_scheme
{
public:
    virtual ~payload_scheme() = default;

    /// The cells that a frame of `bytes` takes, under any waveform.
    virtual size_t cells(size_t bytes, unsigned bits_per_cell) const = 0;
    /// Writes cells of unit mean power.
    virtual void encode(const frame_format& format, const uint8_t* frame, cfloat* cells) = 0;
    /// From equalised, unbiased cells and the variance of each one's complex error.
    virtual void decode(const frame_format& format, const cfloat* cells, const float* variances,
                        uint8_t* frame, const frame_check& is_right) = 0;

    /// Under an iterative_waveform. By default it decodes the equaliser's first estimates.
    virtual void decode_iteratively(const frame_format& format, soft_equaliser& equaliser,
                                    uint8_t* frame, const frame_check& is_right);
    /// All that a cell can be, by which the receiver finds interference in a failed burst.
    virtual std::vector<cfloat> cell_values(const frame_format& format) const
    {
        return format.points;
    }
    /// Null if the scheme takes the mode, and otherwise what its constellation would have to be.
    virtual const char* why_refused(payload_mode /*mode*/, bool /*is_iterative_waveform*/) const
    {
        return nullptr;
    }
    /// Its binary code alone, for gr-fec, or null if it has none.
    virtual std::shared_ptr<block_code> new_code() const { return nullptr; }

private:
    aligned_vector<cfloat> d_first_pass;
    aligned_vector<float> d_first_variances;
};

/// A row of the table from which headers, profiles, commands and blocks learn their codes.
struct scheme_row {
    /// The header's code byte. Those from 128 on are left to users.
    uint8_t id;
    /// The value of `code_rate`, such as "ldpc-8/15".
    std::string name;
    /// The nominal data bits for each coded bit.
    double rate;
    std::function<std::unique_ptr<payload_scheme>()> make;
    /// Roughly how far from Shannon's limit it works, for the warnings about a profile.
    double gap_db = 4;
    /// Whether decoding takes so long that threads pay.
    bool is_iterative = false;
    /// The rate, in fifteenths, whose non-uniform constellations it takes. Those of 13 suit a weak
    /// code: they are made for a high SNR, and no points coincide.
    unsigned nuc_rate = 13;
};

/// Adds a row for the life of the process. Throws if its id or name is taken.
void register_scheme(scheme_row row);
/// Null if there is none. Any thread may ask, without a lock.
const scheme_row* find_scheme(uint8_t id);
/// The table's own scheme of a row that it has.
const payload_scheme& shared_scheme(uint8_t id);
/// By id.
std::vector<const scheme_row*> scheme_rows();

} // namespace gr::postofdm::kernel
