# SPDX-License-Identifier: GPL-3.0-or-later
"""The fading emulator against the theory of Rayleigh fading."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .. import kernel
from ..channels import Propagation
from . import Chart, Experiment, Figure, target

Gains = NDArray[np.complex64]

# In cycles per sample, from the slowest that the emulator promises to fast fading.
DOPPLERS = {"1 Hz at 30.72 MS/s": 1 / 30.72e6, "300 Hz at 7.68 MS/s": 300 / 7.68e6, "0.1": 0.1}
POINTS_PER_PERIOD = 10
ENVELOPE_DOPPLER = 0.005


def _autocorrelation(gains: Gains, lags: int) -> NDArray[np.complex128]:
    """The mean over the columns of [times, paths]."""
    count = len(gains)
    return np.array([np.vdot(gains[: count - n], gains[n:]) / gains[n:].size for n in range(lags)])


def _correlation_in_time(quick: bool) -> Iterator[Figure]:
    from scipy.special import j0

    periods = np.arange((1000 if quick else 10_000) * POINTS_PER_PERIOD) / POINTS_PER_PERIOD
    lags = periods[: 5 * POINTS_PER_PERIOD + 1]
    spectra = {"jakes": ("J0", j0(2 * np.pi * lags)), "flat": ("sinc", np.sinc(2 * lags))}
    for spectrum, (curve, theory) in spectra.items():
        for name, doppler in DOPPLERS.items():
            paths = kernel.fading_channel(
                np.zeros(32), np.ones(32), doppler, 1, doppler_spectrum=spectrum
            )
            found = _autocorrelation(paths.path_gains(periods / doppler), len(lags))
            label = f"largest distance from {curve}, Doppler {name}"
            yield target(label, "at most", 0.03, np.abs(found - theory).max())


def _envelope(quick: bool) -> Iterator[Figure]:
    periods = 20_000 if quick else 100_000
    carrier = np.ones(round(periods / ENVELOPE_DOPPLER), np.complex64)
    envelope = np.abs(kernel.fading_channel([0], [1], ENVELOPE_DOPPLER, 2).apply(carrier))
    yield Figure("mean power", 1, float(np.mean(envelope**2)), "", 0.03, source="theory")
    for level_db in (-20, -10, 0, 3):
        level = 10 ** (level_db / 20)
        below = envelope < level
        share = float(-np.expm1(-(level**2)))
        rate = float(np.sqrt(2 * np.pi) * level * np.exp(-(level**2)))
        crossings = np.count_nonzero(below[:-1] & ~below[1:])
        for label, theory, ours, unit in (
            (f"time below {level_db} dB", 100 * share, 100 * float(below.mean()), "%"),
            (f"upward crossings of {level_db} dB", rate, crossings / periods, "per period"),
        ):
            chart = Chart(
                label.rsplit(" ", 2)[0].capitalize() + " a level", "Level (dB)", unit, True
            )
            figure = Figure(label, theory, ours, unit, 0.05 * theory, source="theory")
            yield figure.on(chart, "", level_db)


def _independence(quick: bool) -> Iterator[Figure]:
    etu, sample_rate = Propagation("etu", doppler=300), 7.68e6
    times = np.arange(40_000 if quick else 200_000) * 0.4 * sample_rate / 300
    amplitudes = np.sqrt(etu.paths(sample_rate).powers).astype(np.float32)
    draws = (etu.fading(sample_rate, seed, 2, 1).path_gains(times) for seed in (0, 1))
    gains = np.hstack([(draw / amplitudes).reshape(len(times), -1) for draw in draws])
    covariance = gains.conj().T @ gains / len(times)
    between = np.abs(covariance - np.diag(covariance.diagonal())).max()
    yield target("largest correlation between paths, antennas and seeds", "at most", 0.03, between)
    yield target(
        "largest error of a path's power",
        "at most",
        3,
        100 * abs(covariance.diagonal() - 1).max(),
        "%",
    )

    rng = np.random.default_rng(3)
    samples = rng.standard_normal(2 * (100_000 if quick else 2_000_000)).view(complex)
    whole = etu.fading(sample_rate, 4).apply(samples)
    cuts = np.cumsum(rng.choice([0, 1, 7, 100, 4096], len(samples) // 500))
    channel = etu.fading(sample_rate, 4)
    pieces = np.concatenate([channel.apply(piece) for piece in np.split(samples, cuts)])
    yield target(
        "samples changed by cutting the input", "at most", 0, np.count_nonzero(pieces != whole)
    )


EXPERIMENTS = [
    Experiment(
        "fading-autocorrelation",
        "the fading's autocorrelation over five Doppler periods",
        _correlation_in_time,
    ),
    Experiment(
        "fading-envelope", "the fading's envelope and level crossings against Rayleigh's", _envelope
    ),
    Experiment(
        "fading-independence",
        "ETU's paths are uncorrelated, and the output does not depend on how the input is cut",
        _independence,
    ),
]
