# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's function as a channel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.errors import InputError, shown
from ..inputs.settings import Table
from ..plugins import own_code
from ..plugins.registry import find_channel
from .description import Stage
from .propagation import Paths

_SUPPLIED = ("sample_rate", "rng")
# Room before an impulse, for a filter that is centred on its input.
_PRECURSOR = 16

Samples = NDArray[np.complex64]


@dataclass(frozen=True)
class OwnChannel:
    """`function` turns one whole transmission into what arrives of it."""

    name: str
    function: Callable[..., Any]
    arguments: own_code.Arguments = ()

    @classmethod
    def from_table(cls, table: Table) -> Self:
        """From the key `function`, or else a registered `name`."""
        if table.has("function"):
            function = table.value("function")
            if not callable(function):
                table.refuse("function", "a Python function; a file can only name a registered one")
            name = table.text("name", getattr(function, "__name__", type(function).__name__))
        else:
            found = find_channel(table.text("name"))
            assert found is not None
            name, function = found
        return cls(name, function, own_code.read_arguments(function, table, 1, _SUPPLIED))

    @property
    def code_digest(self) -> str:
        return own_code.function_digest(self.function)

    def to_dict(self) -> dict[str, Any]:
        keys = {k.lower(): list(v) if isinstance(v, tuple) else v for k, v in self.arguments}
        return {"name": self.name, **keys}

    def settings(self) -> dict[str, Any]:
        return self.to_dict() | {"function": self.function}

    def paths(self, sample_rate: float) -> Paths:
        """Nothing is known of them, so a receiver is aligned to the sample that was sent."""
        return Paths(np.zeros(1), np.ones(1), np.zeros(1))

    def stages(self, sample_rate: float, seed: int) -> list[Stage]:
        # A function that cannot work fails here, and not in a worker or a block's thread.
        FunctionKernel(self, sample_rate, seed).apply(np.full(4096, 0.2))
        return [Stage("own_channel", {"channel": self, "sample_rate": sample_rate, "seed": seed})]


class FunctionKernel:
    """Calls the function once for each stretch. What it gives beyond that is added to the next."""

    def __init__(self, channel: OwnChannel, sample_rate: float, seed: int) -> None:
        self._channel, self._sample_rate = channel, sample_rate
        self._wanted = {each.name for each in own_code.parameters(channel.function)[1:]}
        self.reset(seed)

    def reset(self, seed: int) -> None:
        self._seed, self._rng = seed, np.random.default_rng(seed)
        self._echoes: Samples = np.zeros(0, np.complex64)
        self._length, self._level = 0, 1.0

    def apply(self, samples: ArrayLike) -> Samples:
        given = np.array(samples, np.complex64)
        if not len(given):
            return given
        self._length = len(given)
        self._level = float(np.sqrt(np.mean(abs(given) ** 2))) or 1.0
        result = self._call(given, self._rng)
        result = np.pad(result, (0, max(0, len(self._echoes) - len(result))))
        result[: len(self._echoes)] += self._echoes
        self._echoes = result[self._length :]
        return result[: self._length]

    def frequency_response(self, times: ArrayLike, fft_size: int) -> Samples:
        """Repeats the last draw with an impulse at each time, taking the function as linear."""
        places = np.rint(np.ravel(times)).astype(int)
        span = int(min(np.diff(np.unique(places)), default=fft_size))
        span, lead = min(span, fft_size), min(_PRECURSOR, span // 4)
        impulses = np.zeros(max(self._length, places.max(initial=0) + 1), np.complex64)
        silent = self._call(impulses.copy(), np.random.default_rng(self._seed))
        impulses[places] = self._level
        heard = self._call(impulses, np.random.default_rng(self._seed)) - silent
        delays = np.arange(-lead, span - lead)
        taps = np.zeros((len(places), fft_size), np.complex64)
        taps[:, delays] = np.pad(heard, span)[places[:, None] + delays + span] / self._level
        return np.fft.fft(taps).astype(np.complex64).reshape(*np.shape(times), fft_size)

    def _call(self, samples: Samples, rng: np.random.Generator) -> Samples:
        supplied = {"sample_rate": self._sample_rate, "rng": rng}
        keywords = {key: value for key, value in supplied.items() if key in self._wanted}
        count = len(samples)
        result = self._channel.function(samples, **keywords, **dict(self._channel.arguments))
        if not (isinstance(result, np.ndarray) and result.ndim == 1 and len(result) >= count):
            raise InputError(
                f"the channel {self._channel.name} returned {shown(result)} for {count} samples, "
                "but must return one row of at least as many"
            )
        return result.astype(np.complex64)
