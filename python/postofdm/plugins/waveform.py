# SPDX-License-Identifier: GPL-3.0-or-later
"""The class from which users derive their waveforms."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_NOISE_SAMPLES = 2**16


class Waveform(ABC):
    """Rows of complex cells to samples and back, a whole burst at a time.

    A grid is [rows, fft_size], and its column m is FFT bin m. Write `modulate` and `analyse`, and
    set `hop`. The link adds preamble, header, pilots and code, and estimates the channel.

    Further arguments of `__init__` need defaults, and become keys of a profile's [waveform] table.
    """

    hop: int
    """The samples from one row to the next. By default `fft_size`."""
    tail: int = 0
    """The samples by which the last row outlasts its hop."""
    guard: int = 0
    """Echoes up to this many samples late do no harm, as within a cyclic prefix."""
    spread_rows: int = 0
    """The most rows that one call of `spread` gets. With 0 it is never called."""
    profile: ClassVar[Mapping[str, object]] = {}
    """The keys of the profile that has the waveform's name, as `Profile.replace` takes them."""

    def __init__(self, fft_size: int, carriers: Sequence[int]) -> None:
        self.fft_size = fft_size
        self.carriers = np.array(carriers)
        """Signed and ascending, so that grid[:, carriers] picks their columns."""
        self.hop = fft_size

    @abstractmethod
    def modulate(self, grid: Array) -> Array:
        """The burst's rows * hop + tail samples, at any scale."""

    @abstractmethod
    def analyse(self, samples: Array) -> Array:
        """The grid again, not equalised: each pilot must come out times the channel's response."""

    def demodulate(self, samples: Array, response: Array, noise_var: float) -> tuple[Array, Array]:
        """Unbiased cells and the variances of their errors, as grids. By default, one tap each.

        `response` is the channel as a grid, and `noise_var` the noise power of one sample.
        """
        power = np.maximum(abs(response) ** 2, 1e-20)
        return self.analyse(samples) * response.conj() / power, noise_var * self.noise_gain / power

    def spread(self, cells: Array) -> Array:
        """Mixes the data cells of some rows, [rows, cells], by a unitary transform.

        Pilots are left out, so the second size varies. The link despreads with MMSE weights.
        """
        return cells

    def despread(self, cells: Array) -> Array:
        """The inverse of `spread`."""
        return cells

    def pin_pilots(self, grid: Array, is_pilot: Array) -> Array:
        """A grid whose pilot cells are such that `analyse` shows the given ones.

        Only a waveform whose cells interfere with its pilots, such as OQAM, needs this.
        """
        return grid

    @cached_property
    def noise_gain(self) -> float:
        """The variance of an analysed cell in white noise of power 1. By default, as measured."""
        rows = max(8, _NOISE_SAMPLES // self.hop)
        phases = np.random.default_rng(0).random(rows * self.hop + self.tail, np.float32)
        cells = self.analyse(np.exp(2j * np.pi * phases))
        return float(np.mean(abs(np.asarray(cells)[:, self.carriers]) ** 2))
