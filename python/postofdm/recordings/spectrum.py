# SPDX-License-Identifier: GPL-3.0-or-later
"""Where in a recording's spectrum there are signals. Frequencies are in cycles per sample."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

_BINS = 2048
_FRAMES_PER_GROUP = 4
# Tones, DC and the notch of an unused carrier are narrower than this many bins.
_NARROW = 15
_STEP_DB = 1.5
_MOST_BANDS = 4


@dataclass(frozen=True)
class Band:
    centre: float
    width: float


class Spectrum:
    """The power spectrum of the louder times of some samples, so that pauses do not blur it."""

    def __init__(self, samples: NDArray[np.complex64]) -> None:
        hops = max(1, (2 * len(samples) // _BINS - 1) // _FRAMES_PER_GROUP) * _FRAMES_PER_GROUP
        length = (hops + 1) * _BINS // 2
        padded = np.pad(samples[:length], (0, max(0, length - len(samples))))
        frames = np.lib.stride_tricks.sliding_window_view(padded, _BINS)[:: _BINS // 2]
        powers = np.abs(fft.fft(frames * np.hanning(_BINS).astype(np.float32))) ** 2
        groups = powers.reshape(-1, _FRAMES_PER_GROUP, _BINS).mean(axis=1)
        totals = groups.sum(axis=1)
        loud = groups[totals >= (np.median(totals) + totals.max()) / 2 * 0.8]
        power = ndimage.median_filter(loud.mean(axis=0), _NARROW, mode="wrap")
        self._db = 10 * np.log10(np.maximum(power, 1e-6 * power.max() + 1e-30))
        # How far the estimate of white noise strays.
        self._ripple_db = 1 + 4 / np.sqrt(len(loud))

    @property
    def contrast_db(self) -> float:
        """The arithmetic over the geometric mean: 0 for white noise, and for misread bytes."""
        return float(10 * np.log10(np.mean(10 ** (self._db / 10))) - self._db.mean())

    def bands(self) -> list[Band]:
        """The stretches that stand out, those with the steepest and highest edges first."""
        found: dict[Band, int] = {}
        floor = np.percentile(self._db, 3) + self._ripple_db
        for threshold in np.arange(self._db.max() - self._ripple_db, floor, -_STEP_DB):
            for band in self._runs(self._db > threshold):
                same = next((known for known in found if _alike(known, band)), band)
                found[same] = found.get(same, 0) + 1
        return sorted(found, key=lambda band: (-found[band], -band.width))[:_MOST_BANDS]

    def fullest(self, centres: NDArray[np.float64], width: float) -> NDArray[np.float64]:
        """`centres`, ordered by the mean level of the band of that width around each."""
        levels = ndimage.uniform_filter1d(self._db, max(1, round(width * _BINS)), mode="wrap")
        return centres[np.argsort(-levels[np.rint(centres * _BINS).astype(int) % _BINS])]

    @staticmethod
    def _runs(above: NDArray[np.bool_]) -> list[Band]:
        # Fading cuts narrow notches into a band.
        above = ndimage.grey_closing(above, _NARROW, mode="wrap")
        turn = int(np.argmin(above))
        edges = np.flatnonzero(np.diff(np.roll(above, -turn), append=False)) + turn + 0.5
        return [
            Band(((low + high) / 2 / _BINS + 0.5) % 1 - 0.5, (high - low) / _BINS)
            for low, high in zip(edges[::2], edges[1::2], strict=False)
            if high - low > 2 * _NARROW
        ]


def _alike(first: Band, second: Band) -> bool:
    shift = abs(first.centre - second.centre) + abs(first.width - second.width) / 2
    return shift < 0.015 * first.width + 1 / _BINS
