# SPDX-License-Identifier: GPL-3.0-or-later
"""The lengths around the largest payload, in every mode. CI runs this under ASan too."""

import numpy as np
import pytest
from gnuradio.postofdm import kernel, profiles
from link_helpers import joined, new_receiver, payloads

CONSTELLATIONS = kernel.payload_mode.constellation_names()
RATES = kernel.payload_mode.code_rate_names()
LINKS = [("ofdm", constellation, rate) for constellation in CONSTELLATIONS for rate in RATES]
LINKS += [(name, "16qam", rate) for name in profiles.names() for rate in ("1/2", "ldpc-7/15")]


def header(length, mode):
    """As docs/burst-format.md numbers its fields."""
    family = 32 if mode.constellation == "own" else 16 * mode.constellation.endswith("nuc")
    ldpc = mode.code_rate.removeprefix("ldpc-").removesuffix("/15")
    code = 16 + int(ldpc) if ldpc.isdigit() else RATES.index(mode.code_rate)
    return 1, length, family + mode.bits_per_cell, code


@pytest.mark.parametrize(("name", "constellation", "code_rate"), dict.fromkeys(LINKS))
def test_the_two_longest_arrive_and_both_ends_refuse_one_byte_more(name, constellation, code_rate):
    changes = {"payload.constellation": constellation, "payload.code_rate": code_rate}
    if constellation == "own":
        changes["payload.points"] = np.exp(2j * np.pi * np.arange(8) / 8)
    profile = profiles.load(name).replace(changes)
    transmitter, mode = kernel.burst_transmitter(profile.burst_format()), profile.mode
    with pytest.raises(ValueError, match="is 8193"):
        transmitter.transmit(bytes(8193), mode)

    packets = payloads(np.random.default_rng(1), [8191, 8192])
    sent = [transmitter.transmit(b"forged", mode, header(8193, mode))]
    sent += [transmitter.transmit(packet, mode, header(len(packet), mode)) for packet in packets]
    receiver = new_receiver(profile)
    found = receiver.push(joined(sent)) + receiver.flush()
    assert [(burst.crc_ok, burst.data) for burst in found] == [(True, data) for data in packets]
    assert receiver.statistics.unsupported_headers == 1
