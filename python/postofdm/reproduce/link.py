# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst link: its sensitivity, its reliability and its spectrum."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .. import kernel, profiles
from ..profiles import Profile
from . import Chart, Experiment, Figure, target
from .thresholds import Curve, needed_db

Samples = NDArray[np.complex64]
BURST_POWER = profiles.BURST_RMS**2
PROFILES = ("fbmc", "fbmc-phydyas", "ofdm")


def bursts(profile: Profile, count: int, seed: int) -> Iterator[tuple[bytes, Samples]]:
    rng = np.random.default_rng(seed)
    transmitter = profile.transmitter()
    for _ in range(count):
        data = rng.bytes(profile.packet_bytes)
        yield data, transmitter.transmit(data, profile.mode)


def estimated_loss(profile: Profile, snr_db: float, packets: int) -> float:
    """With 40 kHz of carrier offset, and starts that the receiver does not know."""
    receiver = kernel.burst_receiver(profile.burst_format())
    offset = kernel.carrier_offset(40e3 / profile.sample_rate)
    noise = kernel.awgn_channel(BURST_POWER * 10 ** (-snr_db / 10), seed=2)
    for index, (_, burst) in enumerate(bursts(profile, packets, seed=1)):
        receiver.push(noise.apply(offset.apply(np.pad(burst, (index % 300, 0)))))
    receiver.flush()
    return 1 - receiver.statistics.packets / packets


def _known_loss(profile: Profile, snr_db: float, packets: int) -> float:
    """The same bursts, for a receiver that is told their start, gain and noise."""
    transmitter = profile.transmitter()
    receiver = kernel.burst_receiver(profile.burst_format())
    flat = np.ones(profile.burst_format().waveform.receiver.response_size)
    variance = BURST_POWER * 10 ** (-snr_db / 10)
    noise, rng = kernel.awgn_channel(variance, seed=2), np.random.default_rng(1)
    size, mode = profile.packet_bytes, profile.mode
    lost = 0
    for _ in range(packets):
        samples = noise.apply(transmitter.transmit(rng.bytes(size), mode))
        burst = receiver.decode_known(samples, size, mode, transmitter.gain * flat, variance)
        lost += not burst.crc_ok
    return lost / packets


def _bare_loss(profile: Profile, snr_db: float, packets: int) -> float:
    """The code and constellation alone, as if all of the burst's power went into data cells."""
    rng = np.random.default_rng(1)
    codec = kernel.convolutional_bicm(profile.constellation, profile.code_rate)
    variance = 10 ** (-snr_db / 10) * len(profile.carriers) / profile.fft_size
    noise = kernel.awgn_channel(variance, seed=2)
    frames = (rng.bytes(profile.packet_bytes + 4) for _ in range(packets))
    wrong = (codec.decode(noise.apply(codec.encode(f)), variance, len(f)) != f for f in frames)
    return sum(wrong) / packets


def _sensitivity(quick: bool) -> Iterator[Figure]:
    packets, wanted, first_db = (200, 0.1, 1.25) if quick else (10_000, 0.01, 1.75)
    # What the few packets of a quick run leave uncertain.
    slack_db = 0.3 * quick
    chart = Chart("On white noise", "SNR (dB)", "Packet loss", log_y=True)
    for name in PROFILES[:1] if quick else PROFILES:
        profile = profiles.load(name)
        curve = Curve(partial(estimated_loss, profile, packets=packets))
        ours = needed_db(curve, wanted, first_db, 0.5)
        label = f"{name}: SNR for {wanted:.0%} packet loss"
        known = needed_db(partial(_known_loss, profile, packets=packets), wanted, first_db, 0.5)
        figure = Figure(label, known, ours, "dB", 0.2 + slack_db, "at most", "perfect knowledge")
        yield figure.read_from(chart, name, wanted, curve.points(-0.5, -1))
        if name == profiles.DEFAULT:
            bare = needed_db(partial(_bare_loss, profile, packets=packets), wanted, first_db, 0.5)
            yield Figure(label, bare, ours, "dB", 0.4 + slack_db, "at most", "bare code")


def _reliability(quick: bool) -> Iterator[Figure]:
    packets, blocks = (200, 2) if quick else (10_000, 100)
    length = 10**6
    for name in PROFILES:
        profile = profiles.load(name)
        receiver = kernel.burst_receiver(profile.burst_format())
        whole = sum(
            [found.data for found in receiver.push(burst) if found.crc_ok] == [data]
            for data, burst in bursts(profile, packets, seed=3)
        )
        label = f"{name}: lost of {packets} clean packets"
        yield target(label, "at most", 0, packets - whole, "packets")

    noise, tone = kernel.awgn_channel(1, seed=4), kernel.carrier_offset(0.0731)
    signals: dict[str, Callable[[], Samples]] = {
        "noise": lambda: noise.apply(np.zeros(length, np.complex64)),
        "DC": lambda: np.ones(length, np.complex64),
        "a tone": lambda: tone.apply(np.ones(length, np.complex64)),
    }
    for kind, signal in signals.items():
        receiver = kernel.burst_receiver(profiles.load("fbmc").burst_format())
        for _ in range(blocks):
            receiver.push(signal())
        label = f"fbmc: packets in {blocks} million samples of {kind}"
        yield target(label, "at most", 0, receiver.statistics.packets, "packets")


def _attenuation_db(profile: Profile, density: NDArray[np.float64]) -> float:
    carrier = fft.fftfreq(len(density), 1 / profile.fft_size)
    # The band ends half a spacing beyond its outermost carriers.
    beyond = np.maximum(carrier - max(profile.carriers), min(profile.carriers) - carrier) - 0.5
    far = (beyond >= 10) & (beyond <= 20)
    return float(10 * np.log10(density[beyond <= 0].mean() / density[far].mean()))


def measured_db(profile: Profile, packets: int) -> float:
    """From each whole burst's own transform, which needs no window: silence surrounds it."""
    size = 2 ** profile.burst_samples(profile.packet_bytes).bit_length()
    spectra = (fft.fft(burst.astype(complex), size) for _, burst in bursts(profile, packets, 5))
    return _attenuation_db(profile, np.sum([np.abs(bins) ** 2 for bins in spectra], axis=0))


def _rectangle_db(profile: Profile) -> float:
    """For independent cells under a rectangular pulse as long as a row."""
    fineness = 16
    pulse = np.ones(profile.burst_format().waveform.modulator.row_hop)
    density = np.abs(fft.fft(pulse, fineness * profile.fft_size)) ** 2
    shifted = [np.roll(density, fineness * carrier) for carrier in profile.carriers]
    return _attenuation_db(profile, np.sum(shifted, axis=0))


def _spectrum(quick: bool) -> Iterator[Figure]:
    for name, least in zip(PROFILES, (60, 80, None), strict=True):
        profile = profiles.load(name)
        ours = measured_db(profile, 20 if quick else 200)
        label = f"{name}: 10 to 20 carriers beyond the edge"
        if least is None:
            yield Figure(label, _rectangle_db(profile), ours, "dB below", 0.5, source="theory")
        else:
            yield target(label, "at least", least, ours, "dB below")


EXPERIMENTS = [
    Experiment("link-sensitivity", "what estimation costs on white noise", _sensitivity),
    Experiment("link-reliability", "no packet lost, and none invented", _reliability),
    Experiment("link-spectrum", "the out-of-band power of whole bursts", _spectrum),
]
