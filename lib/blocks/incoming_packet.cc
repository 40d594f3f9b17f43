// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/incoming_packet.h"

#include <array>

namespace gr::postofdm {
namespace {

template <size_t Count>
pmt::pmt_t with_entries(pmt::pmt_t meta, const std::array<pmt::pmt_t, Count>& keys,
                        const std::array<pmt::pmt_t, Count>& values)
{
    for (size_t index = Count; index-- > 0;) {
        meta = pmt::dict_add(meta, keys[index], values[index]);
    }
    return meta;
}

/// Each kind has its keys only if the packet met it.
pmt::pmt_t interference_of(const packet& found)
{
    static const std::array tone_keys{pmt::mp("tones"), pmt::mp("tone_db"), pmt::mp("tone_hz")};
    static const std::array count_keys{pmt::mp("pulses"), pmt::mp("noisy_carriers"),
                                       pmt::mp("noisy_rows")};
    static const pmt::pmt_t step_key = pmt::mp("gain_step_db");
    pmt::pmt_t meta = pmt::make_dict();
    const std::array counts{found.pulses, found.noisy_carriers, found.noisy_rows};
    for (size_t index = counts.size(); index-- > 0;) {
        if (counts[index] > 0) {
            meta = pmt::dict_add(meta, count_keys[index], pmt::from_long(counts[index]));
        }
    }
    if (found.gain_step_db != 0) {
        meta = pmt::dict_add(meta, step_key, pmt::from_double(found.gain_step_db));
    }
    if (found.tones > 0) {
        meta = with_entries(meta, tone_keys,
                            {pmt::from_long(found.tones), pmt::from_double(found.tone_db),
                             pmt::from_double(found.tone_hz)});
    }
    return meta;
}

} // namespace

pmt::pmt_t to_pdu(const packet& found)
{
    static const std::array keys{pmt::mp("constellation"),
                                 pmt::mp("code_rate"),
                                 pmt::mp("start_sample"),
                                 pmt::mp("snr_db"),
                                 pmt::mp("evm_db"),
                                 pmt::mp("level_db"),
                                 pmt::mp("carrier_offset_hz"),
                                 pmt::mp("clock_offset_ppm")};
    const std::array values{pmt::mp(found.constellation),
                            pmt::mp(found.code_rate),
                            pmt::from_long(found.start_sample),
                            pmt::from_double(found.snr_db),
                            pmt::from_double(found.evm_db),
                            pmt::from_double(found.level_db),
                            pmt::from_double(found.carrier_offset_hz),
                            pmt::from_double(found.clock_offset_ppm)};
    pmt::pmt_t meta = with_entries(interference_of(found), keys, values);
    if (!found.crc_ok) {
        meta = pmt::dict_add(meta, pmt::mp("crc_ok"), pmt::PMT_F);
    }
    return pmt::cons(meta, pmt::init_u8vector(found.data.size(), found.data));
}

packet to_packet(const kernel::received_burst& burst, int64_t origin, double sample_rate)
{
    const kernel::burst_quality& quality = burst.quality;
    const kernel::interference_report& met = quality.interference;
    return {{burst.payload, burst.payload + burst.bytes},
            burst.mode.constellation_name(),
            burst.mode.code_rate_name(),
            origin + quality.start,
            quality.snr_db,
            quality.evm_db,
            quality.level_db,
            quality.carrier_offset * sample_rate,
            quality.clock_offset_ppm,
            met.tones,
            met.tone_db,
            met.tone_frequency * sample_rate,
            met.pulses,
            met.gain_step_db,
            met.noisy_carriers,
            met.noisy_rows,
            burst.crc_ok};
}

} // namespace gr::postofdm
