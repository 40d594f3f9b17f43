# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's waveform as a kernel, with every result checked on the way."""

from collections.abc import Sequence
from numbers import Integral

import numpy as np

from ..bindings.python_waveform import make_waveform
from ..bindings.waveform import link_waveform
from ..inputs.errors import InputError, shown
from .waveform import Array, Waveform

_PROBED_CARRIERS = 8


class WaveformError(InputError):
    """A waveform does not keep to its interface."""


class Modem:
    """Has the methods that the kernel calls."""

    def __init__(self, waveform: Waveform) -> None:
        self._waveform = waveform
        self._name = type(waveform).__name__
        if not hasattr(waveform, "carriers"):
            raise WaveformError(
                f"{self._name}.__init__ must call super().__init__(fft_size, carriers)"
            )
        for key, least in (("hop", 1), ("tail", 0), ("guard", 0), ("spread_rows", 0)):
            value = getattr(waveform, key)
            if not (isinstance(value, Integral) and least <= int(value) <= 2**20):
                raise WaveformError(
                    f"{self._name}.{key} is {shown(value)}, but must be a whole number from "
                    f"{least} to {2**20}"
                )
        if not waveform.spread_rows and type(waveform).spread is not Waveform.spread:
            raise WaveformError(f"{self._name} has spread(), so it must set spread_rows")

    def kernel(self) -> link_waveform:
        own = self._waveform
        # A few rows show the mistakes that one would hide.
        grid = np.zeros((3, own.fft_size), np.complex64)
        grid[:, own.carriers] = 1
        samples = self.modulate(grid)
        self.analyse(samples)
        self.demodulate(samples, np.ones_like(grid), 0)
        if not 0 < own.noise_gain < np.inf:
            raise WaveformError(f"{self._name}.analyse gives only zeros, or what is not finite")
        sizes = own.fft_size, own.hop, own.tail, own.guard
        return make_waveform(self, *sizes, self._envelope(), own.noise_gain, own.spread_rows)

    def modulate(self, grid: Array) -> Array:
        own = self._waveform
        wanted = f"rows * hop + tail samples, which is {len(grid)} * {own.hop} + {own.tail}"
        shape = (len(grid) * own.hop + own.tail,)
        return self._checked("modulate", own.modulate(grid), shape, wanted)

    def analyse(self, samples: Array) -> Array:
        own = self._waveform
        shape = (len(samples) - own.tail) // own.hop, own.fft_size
        return self._checked("analyse", own.analyse(samples), shape, "[rows, fft_size]")

    def demodulate(self, samples: Array, response: Array, noise_var: float) -> tuple[Array, Array]:
        result = self._waveform.demodulate(samples, response, noise_var)
        if not (isinstance(result, tuple) and len(result) == 2):
            raise WaveformError(f"{self._name}.demodulate must return cells and variances")
        cells, variances = (
            self._checked("demodulate", each, response.shape, "[rows, fft_size]") for each in result
        )
        return cells, variances

    def spread(self, cells: Array) -> Array:
        return self._checked("spread", self._waveform.spread(cells), cells.shape, "its input's")

    def despread(self, cells: Array) -> Array:
        return self._checked("despread", self._waveform.despread(cells), cells.shape, "its input's")

    def pin_pilots(self, grid: Array, rows: Sequence[int], bins: Sequence[int]) -> Array:
        is_pilot = np.zeros(grid.shape, bool)
        is_pilot[np.ix_(rows, bins)] = True
        pinned = self._waveform.pin_pilots(grid, is_pilot)
        return self._checked("pin_pilots", pinned, grid.shape, "its input's")

    def _envelope(self) -> Array:
        """The RMS of one cell's signal, from which the preamble takes its edges."""
        own = self._waveform
        powers = []
        for carrier in own.carriers[:: max(1, len(own.carriers) // _PROBED_CARRIERS)]:
            for cell in (1, 1j):
                row = np.zeros((1, own.fft_size), np.complex64)
                row[0, carrier] = cell
                powers.append(abs(self.modulate(row)) ** 2)
        envelope: Array = np.sqrt(np.mean(powers, axis=0, dtype=float))
        if not 0 < envelope.max() < np.inf:
            raise WaveformError(f"{self._name}.modulate gives only zeros, or what is not finite")
        return envelope

    def _checked(self, method: str, result: object, shape: tuple[int, ...], wanted: str) -> Array:
        if not (isinstance(result, np.ndarray) and result.shape == shape):
            raise WaveformError(
                f"{self._name}.{method} returned {shown(result)}, but must return one of shape "
                f"{shape}: {wanted}"
            )
        return result
