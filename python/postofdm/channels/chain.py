# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole channel on numpy arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import kernel
from ..inputs.errors import InputError
from .description import Stage
from .own import FunctionKernel

Samples = NDArray[np.complex64]


class Chain:
    """The kernels of a channel in a row, made by `Channel.chain`.

    The output has no latency: sample n of it is time n. Interpolation looks ahead instead, so
    `apply` may hold a few samples back until the next call or `flush`.
    """

    def __init__(self, stages: Sequence[Stage]) -> None:
        self.kernels: dict[str, Any] = {
            stage.key: _kernel_class(stage.name)(**stage.arguments) for stage in stages
        }
        """The kernels in order, by the names of their classes. The leak is "carrier_leak"."""
        self._seeded = {stage.key for stage in stages if "seed" in stage.arguments}

    @property
    def noise_var(self) -> float:
        """The noise power per complex sample."""
        noise = self.kernels.get("awgn_channel")
        return float(noise.noise_var) if noise else 0.0

    def reset(self, seed: int) -> None:
        """Start the draw of `seed` at time 0."""
        for name, step in self.kernels.items():
            if name in self._seeded:
                step.reset(seed)
            elif hasattr(step, "reset"):
                step.reset()

    def run(self, samples: ArrayLike, seed: int) -> Samples:
        """One whole, independent draw. Only a clock offset changes the number of samples."""
        self.reset(seed)
        return self._process(samples, last=True)

    def apply(self, samples: ArrayLike) -> Samples:
        """The next stretch of a stream."""
        return self._process(samples, last=False)

    def flush(self) -> Samples:
        """End the stream, and return the samples held back. Reset before the next one."""
        return self._process([], last=True)

    def frequency_response(self, times: ArrayLike, fft_size: int) -> Samples:
        """The propagation's true response as [times, fft_size]. Front-end faults are left out."""
        if "iid_rayleigh_channel" in self.kernels:
            raise InputError("iid-rayleigh has no frequency response; use cell_gains")
        if own := self.kernels.get("own_channel"):
            return np.asarray(own.frequency_response(times, fft_size))
        if measured := self.kernels.get("measured_channel"):
            taps = measured.taps_at(np.ravel(times))
            # Taps beyond one period fold back onto the same bins.
            taps = np.pad(taps, ((0, 0), (0, -taps.shape[1] % fft_size)))
            folded = taps.reshape(len(taps), -1, fft_size).sum(axis=1)
            return np.fft.fft(folded).astype(np.complex64).reshape(*np.shape(times), fft_size)
        if "fading_channel" not in self.kernels:
            return np.ones((*np.shape(times), fft_size), np.complex64)
        fading: kernel.fading_channel = self.kernels["fading_channel"]
        return fading.frequency_response(times, fft_size)

    def cell_gains(self, count: int, first: int = 0) -> Samples:
        """The true gain of `count` samples from `first` on, if the propagation is flat."""
        if "iid_rayleigh_channel" in self.kernels:
            cells: kernel.iid_rayleigh_channel = self.kernels["iid_rayleigh_channel"]
            return cells.gains(count, first)
        is_unknown = self.kernels.keys() & {"own_channel", "measured_channel"}
        fading = self.kernels.get("fading_channel")
        if is_unknown or (fading and fading.paths > 1):
            raise InputError("a multipath channel has no gain per cell; use frequency_response")
        return self.frequency_response(np.arange(first, first + count), 1)[:, 0]

    def _process(self, samples: ArrayLike, last: bool) -> Samples:
        stream: Samples = np.array(samples, np.complex64)
        if stream.ndim != 1:
            raise InputError(f"the shape of samples is {stream.shape}, but must be one-dimensional")
        for step in self.kernels.values():
            if isinstance(step, kernel.fading_channel):
                early = max(0, step.latency - step.time)
                if last and step.latency:
                    stream = np.concatenate([stream, np.zeros(step.latency, np.complex64)])
                stream = step.apply(stream)[early:]
            else:
                stream = step.apply(stream)
            if last and isinstance(step, kernel.clock_offset):
                stream = np.concatenate([stream, step.flush()])
        return stream


def _kernel_class(name: str) -> Any:
    return FunctionKernel if name == "own_channel" else getattr(kernel, name)
