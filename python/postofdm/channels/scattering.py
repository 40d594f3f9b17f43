# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel's statistics in samples: what pulses are designed for and judged on."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import kernel
from ..inputs.errors import InputError
from ..inputs.settings import is_number
from .channel import Channel, by_name
from .description import per_sample, plain
from .path_file import MOST_PATHS
from .propagation import SPECTRA, Propagation

Values = NDArray[np.float64]

_LONGEST_DELAY = 2**20
_MOST_DOPPLER_PERIODS = 64


@dataclass(frozen=True, eq=False)
class Cluster:
    """Paths that share one Doppler spectrum, which is given as lines whose weights sum to 1."""

    delays: Values
    powers: Values
    shifts: Values
    weights: Values

    def correlation(self, lags: ArrayLike) -> Values:
        """The real part of the gains' autocorrelation, which is all that real pulses feel."""
        return np.asarray(
            np.cos(2 * np.pi * np.outer(np.asarray(lags), self.shifts)) @ self.weights
        )

    def factors(self, length: int) -> Values:
        """A few rows F of `length` values, with (F.T @ F)[i, j] = correlation(i - j)."""
        shifts, places = np.unique(np.abs(self.shifts).round(18), return_inverse=True)
        amplitudes = np.sqrt(np.bincount(places, self.weights))[:, None]
        angles = 2 * np.pi * np.outer(shifts, np.arange(length) - (length - 1) / 2)
        rows = np.concatenate([amplitudes * np.cos(angles), amplitudes * np.sin(angles)])
        strengths, mixtures = np.linalg.eigh(rows @ rows.T)
        return np.asarray(mixtures[:, strengths > 1e-15 * length].T @ rows)

    def on_whole_samples(self) -> Self:
        """Each path's power shared between the two nearest samples, which keeps the mean delay."""
        before = np.floor(self.delays.round(6))
        late = np.maximum(self.delays.round(6) - before, 0)
        delays, places = np.unique([before, before + 1], return_inverse=True)
        powers = np.bincount(places.ravel(), (self.powers * np.array([1 - late, late])).ravel())
        return replace(self, delays=delays[powers > 0], powers=powers[powers > 0].astype(float))


@dataclass(frozen=True, eq=False, init=False)
class Scattering:
    """Uncorrelated fading paths, given as to `kernel.fading_channel`.

    Delays are in samples, and `doppler` is the maximum shift in cycles per sample. The linear
    powers are scaled to sum to 1. `Scattering.of` makes one from seconds and hertz.
    """

    delays: Values
    powers: Values
    doppler: float
    doppler_spectrum: str
    k_factors: Values
    los_doppler: float

    def __init__(
        self,
        delays: ArrayLike,
        powers: ArrayLike,
        doppler: float,
        doppler_spectrum: str = "jakes",
        k_factors: ArrayLike = (),
        los_doppler: float = 0.7,
    ) -> None:
        times = _checked_values("delays", delays, _LONGEST_DELAY)
        shares = _checked_values("powers", powers, 1e300)
        direct = _checked_values("k_factors", k_factors, math.inf)
        if not 1 <= len(times) <= MOST_PATHS:
            raise InputError(
                f"delays has {len(times)} values, but must have 1 to {MOST_PATHS}", "delays"
            )
        if len(shares) != len(times) or len(direct) > len(times):
            name, count = ("powers", shares) if len(shares) != len(times) else ("k_factors", direct)
            raise InputError(f"{name} has {len(count)} values, but delays has {len(times)}", name)
        if not shares.any():
            raise InputError("powers are all 0, but must be linear powers of which some are above")
        if not (is_number(plain(doppler)) and 0 <= doppler <= 0.5):
            raise InputError(
                f"doppler is {doppler!r}, but must be 0 to 0.5 cycles per sample", "doppler"
            )
        if doppler_spectrum not in SPECTRA:
            raise InputError(
                f"doppler_spectrum is {doppler_spectrum!r}, but must be {' or '.join(SPECTRA)}",
                "doppler_spectrum",
            )
        if not (is_number(plain(los_doppler)) and abs(los_doppler) <= 1):
            raise InputError(
                f"los_doppler is {los_doppler!r}, but must be from -1 to 1", "los_doppler"
            )
        vars(self).update(
            delays=times,
            powers=shares / shares.sum(),
            doppler=float(doppler),
            doppler_spectrum=doppler_spectrum,
            k_factors=np.pad(direct, (0, len(times) - len(direct))),
            los_doppler=float(los_doppler),
        )

    @classmethod
    def of(cls, channel: str | Channel | Propagation, sample_rate: float, **settings: Any) -> Self:
        """From a channel, or what `by_name` takes: Scattering.of("eva", 7.68e6, doppler=900)."""
        if not isinstance(channel, Channel | Propagation):
            channel = by_name(channel, **settings)
        elif settings:
            raise InputError(f"{next(iter(settings))} goes only with a channel's name")
        propagation = channel.propagation if isinstance(channel, Channel) else channel
        if not isinstance(propagation, Propagation):
            raise InputError(
                f"a pulse needs the statistics of paths, which {propagation.name} lacks"
            )
        if propagation.erasures is not None:
            raise InputError("iid-rayleigh acts on cells; a pulse needs a channel with paths")
        paths = propagation.paths(sample_rate)
        doppler = per_sample("doppler", propagation.doppler or 0, sample_rate)
        spectrum, direct = propagation.doppler_spectrum or "jakes", propagation.los_doppler or 0
        return cls(paths.delays, paths.powers, doppler, spectrum, paths.k_factors, direct)

    def fading(self, seed: int = 0) -> kernel.fading_channel:
        """The emulator with these statistics."""
        return kernel.fading_channel(**vars(self), seed=seed)

    def scaled(self, delay: float = 1, doppler: float = 1) -> Self:
        """With all delays and the Doppler shift multiplied by these factors."""
        return replace(self, delays=self.delays * delay, doppler=self.doppler * doppler)

    @property
    def mean_delay(self) -> float:
        return float(self.powers @ self.delays)

    @property
    def delay_spread(self) -> float:
        """RMS, in samples."""
        return math.sqrt(self.powers @ (self.delays - self.mean_delay) ** 2)

    @property
    def doppler_spread(self) -> float:
        """The RMS shift, in cycles per sample."""
        return math.sqrt(sum(c.powers.sum() * c.weights @ c.shifts**2 for c in self.clusters(0)))

    def clusters(self, span: float) -> list[Cluster]:
        """The scattered paths and the direct rays, exact for lags of up to `span` samples."""
        if self.doppler * span > _MOST_DOPPLER_PERIODS:
            raise InputError(
                f"doppler is {self.doppler:g} cycles per sample, but must be at most "
                f"{_MOST_DOPPLER_PERIODS / span:.3g} for pulses of this length",
                "doppler",
            )
        # Gauss quadrature: n lines give the correlation with an error of the order J_2n(angle).
        angle = 2 * np.pi * self.doppler * span
        count = 2 * math.ceil(angle / 4 + 2 * angle ** (1 / 3) + 1)
        rules: Any = np.polynomial.chebyshev.chebgauss, np.polynomial.legendre.leggauss
        nodes, weights = rules[self.doppler_spectrum == "flat"](count)
        scattered = self.powers / (1 + self.k_factors)
        parts = (
            (scattered, (nodes - nodes[::-1]) / 2, weights / weights.sum()),
            (self.powers - scattered, np.array([self.los_doppler]), np.ones(1)),
        )
        return [
            Cluster(self.delays[powers > 0], powers[powers > 0], self.doppler * shifts, shares)
            for powers, shifts, shares in parts
            if powers.any()
        ]


def _checked_values(name: str, values: ArrayLike, high: float) -> Values:
    found = np.asarray(values)
    if found.dtype.kind not in "iuf" or found.ndim != 1:
        raise InputError(f"{name} must be one row of real numbers")
    for wrong in found[~((found >= 0) & (found <= high))]:
        allowed = f"from 0 to {high}" if high < 1e300 else "linear and not negative"
        raise InputError(f"{name} has {wrong:g}, but each must be {allowed}", name)
    return found.astype(float)
