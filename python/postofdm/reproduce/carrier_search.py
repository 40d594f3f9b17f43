# SPDX-License-Identifier: GPL-3.0-or-later
"""The search for the carrier, as wide as a radio's crystals need it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import kernel, profiles
from ..profiles import Profile
from . import Experiment, Figure, target
from .thresholds import needed_db

# A label, the profile, its sample rate, the carrier, and how far the crystals are apart in ppm.
_CASES = (
    ("fbmc", "fbmc", 7.68e6, 5.8e9, 43),
    ("fbmc at 2 MS/s", "fbmc", 2e6, 2.4e9, 40),
    ("fbmc-narrow", "fbmc-narrow", 2e6, 5.8e9, 50),
)
_NOISE_BLOCK = 10**6


def _loss(profile: Profile, frequency: float, ppm: float, packets: int, snr_db: float) -> float:
    transmitter = kernel.burst_transmitter(profile.burst_format())
    receiver = kernel.burst_receiver(profile.burst_format())
    clock = kernel.clock_offset(ppm)
    offset = kernel.carrier_offset(frequency * ppm / 1e6 / profile.sample_rate)
    noise = kernel.awgn_channel(profiles.BURST_RMS**2 * 10 ** (-snr_db / 10), seed=2)
    random = np.random.default_rng(1)
    for index in range(packets):
        burst = transmitter.transmit(random.bytes(profile.packet_bytes), profile.mode)
        receiver.push(noise.apply(offset.apply(clock.apply(np.pad(burst, (index % 300, 0))))))
    receiver.flush()
    return 1 - receiver.statistics.packets / packets


def _false_packets(profile: Profile, blocks: int) -> int:
    receiver, noise = kernel.burst_receiver(profile.burst_format()), kernel.awgn_channel(1, seed=4)
    for _ in range(blocks):
        receiver.push(noise.apply(np.zeros(_NOISE_BLOCK, np.complex64)))
    return receiver.statistics.packets


def _search(quick: bool) -> Iterator[Figure]:
    packets, goal, blocks = (100, 0.1, 2) if quick else (3000, 0.01, 100)
    for label, name, rate, frequency, ppm in _CASES:
        own = profiles.load(name)
        wide = profiles.for_carrier(profiles.slowed_down(own, rate), frequency)
        near, far = (
            needed_db(partial(_loss, profile, frequency, error, packets), goal, 1.75, 0.5)
            for profile, error in ((own, 0), (wide, ppm))
        )
        case = f"{label}, {ppm} ppm at {frequency / 1e9:g} GHz"
        text = f"{case}: SNR for {goal:.0%} packet loss"
        yield Figure(text, near, far, "dB", 0.5, "at most", "no offset")
        text = f"{case}: packets in {blocks} million samples of noise"
        yield target(text, "at most", 0, _false_packets(wide, blocks), "packets")


EXPERIMENTS = [Experiment("carrier-search", "what crystals far apart cost the link", _search)]
