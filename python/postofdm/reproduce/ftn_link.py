# SPDX-License-Identifier: GPL-3.0-or-later
"""The profile ftn: on a hard channel, and against Nyquist waveforms of the same bit rate."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from .. import kernel, profiles, sim
from ..profiles import Profile
from . import Chart, Experiment, Figure, target
from .link import estimated_loss
from .thresholds import Curve, needed_db

_LOSS = 0.1
_DENSE_QPSK = {"payload.packet_bytes": 8192, "payload.constellation": "qpsk", "waveform.tau": 0.5}
# FTN's changes to its profile, and the codes that the baseline may use.
_CASES: tuple[tuple[Mapping[str, object], str], ...] = (
    ({"payload.packet_bytes": 1000}, "ldpc"),
    ({"payload.packet_bytes": 8192}, "ldpc"),
    ({"payload.packet_bytes": 8192, "payload.code_rate": "ldpc-8/15"}, "ldpc"),
    ({"payload.packet_bytes": 1000}, "convolutional"),
    (_DENSE_QPSK, "convolutional"),
    (_DENSE_QPSK, "ldpc"),
)


def _link(quick: bool) -> Iterator[Figure]:
    packed = profiles.load("ftn")
    random, packets = np.random.default_rng(1), 100 if quick else 5000
    transmitter = kernel.burst_transmitter(packed.burst_format())
    for name, snr_db, gains in [("white noise", 15, [1.0, 0, 0]), ("echoes", 25, [0.6, 1, 0.4])]:
        receiver = kernel.burst_receiver(packed.burst_format())
        noise = kernel.awgn_channel(profiles.BURST_RMS**2 * 10 ** (-snr_db / 10), seed=2)
        for _ in range(packets):
            taps = np.zeros(32, complex)
            phases = np.exp(2j * np.pi * random.random(3))
            taps[[0, random.integers(1, 31), 31]] = phases * gains / np.linalg.norm(gains)
            burst = np.convolve(
                transmitter.transmit(random.bytes(packed.packet_bytes), packed.mode), taps
            )
            burst = kernel.clock_offset(random.uniform(-40, 40)).apply(np.pad(burst, 100))
            offset = kernel.carrier_offset(random.uniform(-100e3, 100e3) / packed.sample_rate)
            receiver.push(noise.apply(offset.apply(burst)))
        receiver.flush()
        lost = packets - receiver.statistics.packets
        yield target(f"Lost of {packets} at {snr_db} dB, {name}", "at most", 0, lost, "packets")


def _threshold(profile: Profile, packets: int) -> tuple[float, Curve]:
    curve = Curve(partial(estimated_loss, profile, packets=packets))
    return needed_db(curve, _LOSS, 7, 0.5), curve


def _described(profile: Profile) -> str:
    mode = f"{profile.constellation} {profile.code_rate}"
    return f"{profile.name} {mode} at {profile.bit_rate / 1e6:.1f} Mbit/s"


def _against_nyquist(quick: bool) -> Iterator[Figure]:
    """It holds the manual to its word, that FTN needs no less SNR on the link."""
    for changes, codes in _CASES[:1] if quick else _CASES:
        packed = profiles.load("ftn").replace(changes)
        packets = 20 if quick else 300 if packed.packet_bytes < 2000 else 50
        plain = profiles.load("fbmc").replace({"payload.packet_bytes": packed.packet_bytes})
        names = ("16qam", "16nuc") if quick else ("qpsk", "16qam", "16nuc", "64qam", "64nuc")
        rivals = sim.modes_at_rate(plain, packed.bit_rate, codes, names)
        needed = [_threshold(rival, packets)[0] for rival in rivals]
        best, (ours, curve) = rivals[int(np.argmin(needed))], _threshold(packed, packets)
        label = f"{packed.packet_bytes} B, {_described(packed)}: SNR for {_LOSS:.0%} packet loss"
        figure = Figure(label, min(needed), ours, "dB", 0.2, "at least", _described(best))
        title = f"{packed.packet_bytes} bytes, against {'LDPC' if codes == 'ldpc' else 'K = 7'}"
        chart = Chart(title, "SNR (dB)", "Packet loss", log_y=True)
        yield figure.read_from(chart, _described(packed), _LOSS, curve.points())


EXPERIMENTS = [
    Experiment("ftn-link", "the profile ftn with offsets and echoes", _link),
    Experiment(
        "ftn-equal-rate",
        "the profile ftn against fbmc's best mode that is as fast",
        _against_nyquist,
    ),
]
