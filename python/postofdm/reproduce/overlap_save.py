# SPDX-License-Identifier: GPL-3.0-or-later
"""The overlap-save receivers and block Alamouti, mostly through the simulator."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import kernel, pulses, sim
from . import MODEL, PAPER, Chart, Experiment, Figure, target
from .models import oqam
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
# For the model, each receiver's pulse, and its upsampling or else the symbols of its block.
_WINDOWS = {
    "FS1": ("npr1", 1),
    "FS1 TFL1": ("tfl1", 1),
    "FS1 QMF1": ("qmf1", 1),
    "FS4": ("phydyas", 1),
    "OS2": ("npr1", 2),
    "OS4": ("npr1", 4),
    "OSB7": ("npr1", 7),
    "OSB14": ("npr1", 14),
}
_PREFIX = 36
_TIMING = Chart("SIR against a known delay", "Delay (% of the FFT size)", "SIR (dB)")
_CLAIMS = Chart("The paper's least SIR, at the delay that it names", "", "SIR (dB)")
# The paper's claims: at this offset, at least this SIR.
TOLERATED = {"FS1": (8, 30), "OSB7": (19, 30), "OSB14": (21, 30), "OS2": (50, 44)}

BER_RECEIVERS = ("FS1", "FS4", "OS2", "OS4", "OSB7", *(f"OSB7, degree {d}" for d in range(3)))
_BETTER = {
    "FS1": "OS2",
    "OSB7, degree 0": "OSB7, degree 1",
    "OSB7, degree 1": "OSB7, degree 2",
    "OSB7, degree 2": "OSB7",
}
_DOPPLERS = {"epa": 5, "eva": 70, "etu": 300}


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


def _model_db(name: str, late: int) -> float:
    if name == "OFDM":
        return oqam.ofdm_sir_db(FFT_SIZE, len(CARRIERS), late)
    pulse, count = _WINDOWS[name]
    model = oqam.osb_sir_db if name.startswith("OSB") else oqam.os_sir_db
    return model(pulses.by_name(pulse, FFT_SIZE), FFT_SIZE, len(CARRIERS), count, 3, late)


def _timing(quick: bool) -> Iterator[Figure]:
    for name in ("OFDM", *_WINDOWS):
        # OFDM is on time in the middle of its prefix, and exact within it.
        early = _PREFIX // 2 if name == "OFDM" else 0
        offsets = {percent: round(percent * FFT_SIZE / 100) - early for percent in OFFSETS_PERCENT}
        offsets = {percent: late for percent, late in offsets.items() if late >= 0}
        keys = RECEIVERS[name] | {"sweep": {"timing_offset_samples": list(offsets.values())}}
        ours = dict(zip(offsets, _measure("sir_db", 8 if quick else 60, keys), strict=True))
        for percent, late in offsets.items():
            label = f"{name}, {percent}% late"
            figure = Figure(label, _model_db(name, late), ours[percent], "dB", 1, source=MODEL)
            yield figure.on(_TIMING, name, percent)
        if name in TOLERATED:
            percent, least = TOLERATED[name]
            label = f"{name}, {percent}% late"
            yield Figure(label, least, ours[percent], "dB", 0, "at least").on(_CLAIMS, "", label)
    wide, label = back_to_back_sir(pulses.npr1(FFT_SIZE), 10, upsampling=2), "OS2, delta 10"
    yield Figure(label, 65, wide, "dB", 0, "at least").on(_CLAIMS, "", label)


def _multipath(quick: bool) -> Iterator[Figure]:
    unit = "x OFDM's BER"
    for channel, ebn0_db in [("etu", 20)] if quick else product(_DOPPLERS, (20, 30)):
        air = {"channel": {"name": channel, "doppler": _DOPPLERS[channel]}, "ebn0_db": ebn0_db}
        # Few draws of a flat channel hold a deep fade, so EPA needs the most.
        trials = 60 if quick else 2000 if channel == "epa" else 1000
        (ofdm,) = _measure("ber", trials, RECEIVERS["OFDM"] | air)
        ratios = {n: _measure("ber", trials, RECEIVERS[n] | air)[0] / ofdm for n in BER_RECEIVERS}
        chart, curve = Chart(channel.upper(), "", "BER over OFDM's"), f"Eb/N0 {ebn0_db} dB"
        for name, ours in ratios.items():
            label = f"{channel.upper()}, {ebn0_db} dB, {name}"
            if channel == "epa":
                # Nothing interferes, and the BER goes with 1 / SNR: only the prefix counts.
                theory = FFT_SIZE / (FFT_SIZE + _PREFIX)
                figure = Figure(label, theory, ours, unit, 0.04, source="theory")
            elif name in ("FS4", "OS2", "OS4", "OSB7"):
                source = PAPER if channel == "etu" and name != "FS4" else "OFDM"
                figure = Figure(label, 1, ours, unit, 0.05, "at most", source, ebn0_db == 20)
            else:
                # Each of these gives something up against the next better receiver.
                better = _BETTER[name]
                figure = Figure(label, ratios[better], ours, unit, 0, "at least", better)
            yield figure.on(chart, curve, name)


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
