# SPDX-License-Identifier: GPL-3.0-or-later
"""Designed pulses in the compiled modem and in the link."""

from collections.abc import Iterator

import numpy as np

from .. import channels, kernel, profiles, pulses
from ..channels import Scattering
from ..profiles import Profile
from ..pulses import analysis
from . import Experiment, Figure, target
from .design_pops import CASES

SAMPLE_RATE = 7.68e6
FAST_CHANNEL = channels.by_name("etu", doppler=1000)
SNR_DB = 35


def _modem(quick: bool) -> Iterator[Figure]:
    etu = Scattering.of("etu", SAMPLE_RATE, doppler=600)
    trials = {f"{name} on ETU": (pulses.load_pair(name), etu) for name in pulses.pair_names()}
    trials["CP-OFDM on ETU"] = pulses.cp_ofdm(512, 528), etu
    if not quick:
        direct = Scattering.of("tdl-d", SAMPLE_RATE, doppler=1500, delay_spread=1e-6)
        one_pulse = pulses.design_hermite(direct, 256, 320, biorthogonal=False)
        trials["orthogonal Hermite on TDL-D"] = one_pulse, direct
        for name in "ABCE":
            case = CASES[name]
            trials[f"POPS case {name}"] = case.design(), case.channel
    for label, (pair, channel) in trials.items():
        timed = analysis.well_timed(pair, channel)
        ours = analysis.measure_sir_db(timed, channel, 200 if quick else 1000)
        yield Figure(
            f"{label}: SIR", analysis.sinr_db(timed, channel), ours, "dB", 0.5, source="theory"
        )


def _loss_percent(profile: Profile, packets: int) -> float:
    transmitter = kernel.burst_transmitter(profile.burst_format())
    receiver = kernel.burst_receiver(profile.burst_format())
    chain = FAST_CHANNEL.chain(SAMPLE_RATE, profiles.BURST_RMS**2, SNR_DB, seed=1)
    rng = np.random.default_rng(1)
    for _ in range(packets):
        burst = transmitter.transmit(rng.bytes(profile.packet_bytes), profile.mode)
        receiver.push(chain.apply(burst))
    receiver.push(chain.flush())
    receiver.flush()
    return 100 * (1 - receiver.statistics.packets / packets)


def _link(quick: bool) -> Iterator[Figure]:
    ofdm = profiles.from_dict(
        {
            "waveform": {"name": "ofdm", "cyclic_prefix": 128},
            "payload": {"constellation": "16qam", "code_rate": "3/4", "packet_bytes": 8000},
            "pilots": {"row_spacing": 2},
        }
    )
    channel = Scattering.of(FAST_CHANNEL, SAMPLE_RATE)
    pops = ofdm.with_pulse(pulses.design_pops_for(channel, 512, 640, 3 * 640, SNR_DB))
    # Twice the carrier spacing, with the pilots as dense in hertz and in seconds.
    halved = ofdm.replace(
        {
            "fft_size": 256,
            "carriers": 150,
            "waveform.cyclic_prefix": 64,
            "pilots": {"carrier_spacing": 2, "row_spacing": 4},
        }
    )
    for label, profile, gets_through in (
        ("CP-OFDM", ofdm, False),
        ("POPS", pops, True),
        ("CP-OFDM of half the FFT size", halved, True),
    ):
        label = f"{label}, {profile.bit_rate / 1e6:.1f} Mbit/s: packets lost"
        ours = _loss_percent(profile, 100 if quick else 1000)
        if gets_through:
            yield target(label, "at most", 2, ours, "%")
        else:
            yield target(label, "at least", 10, ours, "%")


EXPERIMENTS = [
    Experiment("design-modem", "the predicted SIR against that through modem and emulator", _modem),
    Experiment(
        "design-link", "16-QAM over ETU at 1 kHz of Doppler, with and without a design", _link
    ),
]
