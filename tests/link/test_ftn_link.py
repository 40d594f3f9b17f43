# SPDX-License-Identifier: GPL-3.0-or-later
"""What is particular to the profile "ftn". The link's own tests run it too."""

import numpy as np
import pytest
from gnuradio.postofdm import profiles, pulses
from link_helpers import bursts, joined, payloads, receive, received_data, with_noise

FTN = profiles.load("ftn")


@pytest.mark.parametrize(
    "changes",
    [
        {"waveform.tau": 1},
        {"waveform.tau": 0.7},
        {"waveform.tau": 0.5, "payload.constellation": "qpsk"},
        {"payload.constellation": "bpsk", "payload.code_rate": "2/3"},
        {"payload.code_rate": "3/4"},
        {"payload.constellation": "64qam"},
        {"waveform.pulse": "npr1"},
        {"waveform.pulse": "iota", "waveform.equaliser": "frequency"},
        {"waveform.generators": "1,5/7", "waveform.equaliser": "time"},
        {"fft_size": 128, "carriers": "-41..-30, -27, -20..-3, 0, 5..11, 14, 17..52"},
        {"fft_size": 64, "carriers": 64},
        {"fft_size": 16, "carriers": 12},
        {"fft_size": 4096, "carriers": 2400},
        {"pilots.row_spacing": 1},
    ],
    ids=str,
)
def test_other_settings_carry_packets(changes):
    values = FTN.replace({k: v for k, v in changes.items() if "." in k}).to_dict()
    if "fft_size" in changes:
        del values["preamble"]
    profile = profiles.from_dict(values | {k: v for k, v in changes.items() if "." not in k})
    rng = np.random.default_rng(1)
    packets = payloads(rng, [1, 700, 30, 700])
    samples = with_noise(rng, joined([np.zeros(999), *bursts(profile, packets)]), 20)
    assert received_data(profile, samples) == packets


def test_the_probe_of_a_pilot_row_is_as_documented():
    layout = FTN.burst_format()
    (burst,) = bursts(FTN, payloads(np.random.default_rng(2), [2000]))
    pulse, hop, m = pulses.phydyas(512), 204, np.arange(-150, 0, 4)
    window = np.pad(pulse, (0, hop)) + np.pad(pulse, (hop, 0))
    for row in (4, 12):
        k = 2 * row * hop + np.arange(len(window))
        windowed = window * burst[layout.body_start + k]
        probed = np.exp(-2j * np.pi * np.outer(m, k) / 512) @ windowed / 1j ** (2 * row + m)
        # The pilots are QPSK points.
        np.testing.assert_allclose((probed / np.abs(probed).mean()) ** 4, -1, atol=0.04)


def test_the_reported_cells_are_free_of_interference():
    rng = np.random.default_rng(3)
    (burst,) = receive(FTN, with_noise(rng, joined(bursts(FTN, payloads(rng, [8192]))), 20))
    # At the same power, packing leaves each cell 0.8 of the energy.
    in_band_db = -20 + 10 * np.log10(300 / 512 / 0.8)
    assert burst.evm_db == pytest.approx(in_band_db, abs=0.7)
    assert 10 * np.log10(burst.variances.mean()) == pytest.approx(burst.evm_db, abs=0.6)


def test_bad_generators_are_named():
    with pytest.raises(ValueError, match="generators is '5/7'"):
        FTN.replace({"waveform.generators": "5/7"})
