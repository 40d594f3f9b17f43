# SPDX-License-Identifier: GPL-3.0-or-later
"""The overlap-save receivers and block Alamouti, mostly through the simulator."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import kernel, pulses, sim
from . import MODEL, Experiment, Figure, target
from .pulses import CARRIERS, FFT_SIZE, back_to_back_sir

SETTING = {"carriers": "-150..149", "payload": {"constellation": "16qam"}}
# Each receiver's keys in a scenario.
RECEIVERS: dict[str, dict[str, Any]] = {
    "OFDM": {"kind": "grid", "profiles": "ofdm"},
    "FS1": {"kind": "grid", "profiles": [{"base": "fbmc", "waveform.receiver": "fs"}]},
    "FS4": {"kind": "grid", "profiles": "fbmc-phydyas"},
    "OS2": {"kind": "grid", "profiles": "fbmc"},
    "OS4": {"kind": "grid", "profiles": [{"base": "fbmc", "waveform.upsampling": 4}]},
    "OSB7": {"kind": "frames", "profiles": "fbmc"},
    "OSB14": {"kind": "frames", "profiles": "fbmc", "block_symbols": 14},
    **{
        f"OSB7, degree {degree}": {
            "kind": "frames",
            "profiles": [{"base": "fbmc", "waveform.degree": degree}],
        }
        for degree in range(3)
    },
    **{
        f"FS1 {pulse.upper()}": {
            "kind": "grid",
            "profiles": [
                {"base": "fbmc", "waveform": {"receiver": "fs", "pulse": pulse, "delta": 3}}
            ],
        }
        for pulse in ("tfl1", "qmf1")
    },
}

OFFSETS_PERCENT = (0, 3, 5, 8, 13, 19, 21, 25, 50)
SIR_AT_OFFSETS: dict[str, tuple[float | None, ...]] = {
    "OFDM": (None, None, 15.3, 10.5, 7.2, 5.2, 4.6, 3.7, 0.3),
    "FS1": (55.5, 47.4, 39.2, 31.2, 21.5, 14.2, 12.1, 9.1, 0.0),
    "FS1 TFL1": (36.7, 33.9, 29.9, 25.1, 18.3, 12.6, 10.8, 8.3, 0.0),
    "FS1 QMF1": (31.3, 29.2, 25.9, 21.8, 15.8, 11.0, 9.5, 7.4, 0.0),
    "FS4": (65.2, 65.2, 65.2, 64.8, 62.1, 57.2, 55.5, 52.8, 47.3),
    "OS2": (45.1,) * 9,
    "OS4": (45.6,) * 9,
    "OSB7": (46.2, 46.2, 46.2, 46.0, 42.3, 31.8, 28.2, 22.8, 8.4),
    "OSB14": (45.8, 45.8, 45.8, 45.8, 44.6, 37.1, 34.2, 29.0, 14.5),
}
# The paper's claims: at this offset, at least this SIR.
TOLERATED = {"FS1": (8, 30), "OSB7": (19, 30), "OSB14": (21, 30), "OS2": (50, 44)}

BER_RECEIVERS = ("FS1", "FS4", "OS2", "OS4", "OSB7", *(f"OSB7, degree {d}" for d in range(3)))
# By channel, Doppler and Eb/N0: OFDM's BER in thousandths, then that of BER_RECEIVERS.
BER = {
    ("epa", 5, 20): (5.13, 4.80, 4.79, 4.80, 4.80, 4.78, 4.78, 4.78, 4.78),
    ("epa", 5, 30): (0.505, 0.471, 0.461, 0.468, 0.467, 0.457, 0.460, 0.457, 0.457),
    ("eva", 70, 20): (5.46, 5.42, 5.13, 5.23, 5.21, 5.24, 5.90, 5.30, 5.25),
    ("eva", 70, 30): (0.637, 1.31, 0.654, 0.772, 0.692, 0.677, 1.33, 0.809, 0.735),
    ("etu", 300, 20): (6.81, 8.57, 6.57, 6.64, 6.48, 6.45, 17.2, 9.05, 7.87),
    ("etu", 300, 30): (2.18, 5.26, 2.49, 2.74, 2.42, 2.41, 13.0, 5.27, 4.12),
}


def _measure(metric: str, trials: int, keys: Mapping[str, Any]) -> list[float]:
    """The metric at each point of a scenario, all with the same draws."""
    stop = {"trials": trials}
    measure = metric.removesuffix("_db")
    scenario = {"profile": SETTING, "measure": measure, "stop": stop, **keys}
    return [point[metric].value for point in sim.run(scenario, workers=1, warn=False).points]


def _exactness(quick: bool) -> Iterator[Figure]:
    rng = np.random.default_rng(1)
    size, symbols = 64 if quick else FFT_SIZE, 7
    for name in ("npr1", "phydyas"):
        pulse = pulses.by_name(name, size)
        length = len(pulse) + (symbols - 1) * size // 2
        samples = rng.normal(size=2 * length).view(complex)
        receivers = {
            "OS2": kernel.os_receiver(pulse, size, 2, None),
            "OS3": kernel.os_receiver(pulse, size, 3, None),
            "OSB7": kernel.osb_receiver(pulse, size, symbols, None),
        }
        for label, receiver in receivers.items():
            assert isinstance(receiver, kernel.os_receiver | kernel.osb_receiver)
            bins = receiver.response_size
            response = 3 + rng.uniform(-1, 1, (symbols, 2 * bins)).view(complex)
            ours = receiver.demodulate(samples, response=response)
            padded, direct = np.pad(samples, bins), np.zeros((symbols, size))
            for n in range(symbols):
                lead = n * size // 2 if label == "OSB7" else (bins - len(pulse)) // 2
                window = padded[bins + n * size // 2 - lead :][:bins]
                equalised = np.fft.ifft(np.fft.fft(window) / response[n])[lead:][: len(pulse)]
                outputs = np.fft.fft((pulse * equalised).reshape(-1, size).sum(axis=0)) / size
                direct[n] = (outputs * (-1j) ** ((n + np.arange(size)) % 4)).real
            error = 10 * np.log10(np.sum((ours - direct) ** 2) / np.sum(direct**2))
            yield target(f"{label}, {name.upper()}: error", "at most", -90, error, "dB")


def _timing(quick: bool) -> Iterator[Figure]:
    for name, figures in SIR_AT_OFFSETS.items():
        # OFDM is on time in the middle of its prefix.
        early = 18 if name == "OFDM" else 0
        offsets = [round(percent * FFT_SIZE / 100) - early for percent in OFFSETS_PERCENT]
        keys = RECEIVERS[name] | {"sweep": {"timing_offset_samples": offsets}}
        ours = dict(zip(OFFSETS_PERCENT, _measure("sir_db", 8 if quick else 60, keys), strict=True))
        for percent, figure in zip(OFFSETS_PERCENT, figures, strict=True):
            if figure is not None:
                yield Figure(
                    f"{name}, {percent}% late", figure, ours[percent], "dB", 1, source=MODEL
                )
        if name in TOLERATED:
            percent, least = TOLERATED[name]
            yield Figure(f"{name}, {percent}% late", least, ours[percent], "dB", 0, "at least")
    wide = back_to_back_sir(pulses.npr1(FFT_SIZE), 10, upsampling=2)
    yield Figure("OS2 with delta 10", 65, wide, "dB", 0, "at least")


def _multipath(quick: bool) -> Iterator[Figure]:
    for (channel, doppler, ebn0_db), (baseline, *figures) in BER.items():
        if quick and (channel, ebn0_db) != ("etu", 20):
            continue
        air = {"channel": {"name": channel, "doppler": doppler}, "ebn0_db": ebn0_db}
        # Few draws of a flat channel hold a deep fade, so EPA needs the most.
        trials = 60 if quick else 2000 if channel == "epa" else 1000
        (ofdm,) = _measure("ber", trials, RECEIVERS["OFDM"] | air)
        for name, figure in zip(BER_RECEIVERS, figures, strict=True):
            (ours,) = _measure("ber", trials, RECEIVERS[name] | air)
            label, ratio = f"{channel.upper()}, {ebn0_db} dB, {name}", figure / baseline
            yield Figure(label, ratio, ours / ofdm, "x OFDM's BER", 0.15 * ratio, source=MODEL)
            if channel == "etu" and name in ("OS2", "OS4", "OSB7"):
                yield Figure(label, 1, ours / ofdm, "x OFDM's BER", 0, "at most", required=False)


def _alamouti(quick: bool) -> Iterator[Figure]:
    def sir(profile: str, antennas: int, doppler: float) -> list[float]:
        keys = {
            "kind": "frames",
            "profiles": profile,
            "profile": SETTING | {"sample_rate": 9.216e6},
            "tx_antennas": 2,
            "rx_antennas": antennas,
            "knowledge": "pilots" if profile == "fbmc" else "perfect",
            "channel": {"name": "etu", "doppler": doppler},
            "sweep": {"equaliser": ["constant", "varying"]},
        }
        return _measure("sir_db", 12 if quick else 200, keys)

    for antennas in (1, 2):
        for equaliser, ours in zip(("constant", "varying"), sir("fbmc", antennas, 0), strict=True):
            label = f"2x{antennas}, static ETU, {equaliser}: SIR"
            yield target(label, "at least", 45, ours, "dB")
    constant, varying = sir("fbmc", 2, 300)
    label = "2x2, ETU at 300 Hz"
    yield Figure(f"{label}, constant: SIR", 15, constant, "dB", 2, source=MODEL, required=False)
    yield Figure(f"{label}, varying: SIR", 26, varying, "dB", 2, source=MODEL, required=False)
    yield target(f"{label}: gain of varying", "at least", 8, varying - constant, "dB")
    usual, exact = sir("ofdm", 2, 300)
    yield Figure(f"{label}, varying: SIR", usual, varying, "dB", 0, "at least", "OFDM", False)
    yield Figure(f"{label}, OFDM, varying: SIR", usual, exact, "dB", 0, "at least", "OFDM")


def _multiuser(quick: bool) -> Iterator[Figure]:
    rng, pulse, symbols = np.random.default_rng(1), pulses.npr1(FFT_SIZE), 40 if quick else 400
    bands = [band[2:] for band in np.split(CARRIERS, 3)]
    users = [
        kernel.band_user(band.tolist(), delay, offset / FFT_SIZE)
        for band, delay, offset in zip(bands, (0, 700, 203), (0, 0.1, -0.1), strict=True)
    ]
    sent = rng.choice([-3, -1, 1, 3], (symbols, FFT_SIZE))
    samples = np.zeros((symbols + 8) * FFT_SIZE // 2, complex)
    for user in users:
        own = sent * np.isin(np.arange(FFT_SIZE), np.mod(user.carriers, FFT_SIZE))
        burst = kernel.oqam_modulator(pulse, FFT_SIZE).modulate(own)
        times = int(user.delay) + np.arange(len(burst))
        samples[times] += burst * np.exp(2j * np.pi * user.frequency * times)
    receiver = kernel.multiuser_receiver(pulse, FFT_SIZE, users)
    heard = receiver.demodulate(samples)

    def sir(found: NDArray[np.float32], band: list[int]) -> float:
        error = found[:symbols, band] - sent[:, band]
        return float(10 * np.log10(np.sum(sent[:, band] ** 2) / np.sum(error**2)))

    for number, (user, late) in enumerate(zip(users, receiver.rows_late, strict=True), start=1):
        tuned = samples * np.exp(-2j * np.pi * user.frequency * np.arange(len(samples)))
        alone = kernel.os_receiver(pulse, FFT_SIZE).demodulate(tuned[int(user.delay) :])
        separate, ours = sir(alone, user.carriers), sir(heard[2 * late :], user.carriers)
        yield Figure(f"user {number} of 3: SIR", separate, ours, "dB", 1, "at least", "its own FFT")


EXPERIMENTS = [
    Experiment("os-exact", "untruncated OS and OSB against equalising in time", _exactness),
    Experiment("os-timing", "SIR against a known timing offset", _timing),
    Experiment("os-multipath", "uncoded 16-QAM on EPA, EVA and ETU, relative to OFDM", _multipath),
    Experiment("os-alamouti", "block Alamouti's two equalisers, and Alamouti OFDM", _alamouti),
    Experiment("os-multiuser", "unsynchronised users, two carriers apart, on one FFT", _multiuser),
]
