# SPDX-License-Identifier: GPL-3.0-or-later
"""A measured impulse response as a channel."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.settings import Table
from .description import Stage, given_fields, positive
from .impulse_response import MOST_VALUES, ImpulseResponse, read_impulse_response
from .propagation import MEASURED, Paths, Propagation

_LONGEST_SAMPLES = 2**15
# The reach, either way, of the windowed sinc that puts a tap between two samples.
_REACH = 16
_KAISER_BETA = 8
# A receiver that knows the channel starts at the first tap with this share of the peak power.
_FIRST_PATH_SHARE = 0.01


@dataclass(frozen=True)
class Measured:
    """It is scaled to unit mean power. Each draw starts anywhere in it, unless `start` is given."""

    impulse_response: ImpulseResponse
    tap_rate: float | None = None
    """Taps per second. By default it is the signal's sample rate."""
    snapshot_rate: float | None = None
    """Snapshots per second, if there are several."""
    start: float | None = None
    """Seconds into the measurement."""

    @property
    def name(self) -> str:
        return MEASURED

    @classmethod
    def from_table(cls, table: Table, key: str) -> Self:
        """`key` is the one that holds the response, or names its file."""
        if key != "name":
            table.choice("name", [MEASURED], MEASURED)
        for foreign in {field.name for field in fields(Propagation)[1:]} & {*table.given()}:
            table.fail(f"{foreign} does not apply to a measured channel", foreign)
        response = _read_response(table, key)
        rates = {
            name: table.number(name, None, 1e-6, 1e15) if table.has(name) else None
            for name in ("tap_rate", "snapshot_rate")
        }
        snapshots, taps = response.taps.shape
        if snapshots > 1 and rates["snapshot_rate"] is None:
            table.fail(
                f"snapshot_rate is missing, which {snapshots} snapshots of {taps} taps need",
                "snapshot_rate",
            )
        if snapshots == 1 and rates["snapshot_rate"]:
            table.fail("snapshot_rate does not apply to a single snapshot", "snapshot_rate")
        if response.delays and rates["tap_rate"]:
            table.fail("tap_rate does not apply to taps that have delays", "tap_rate")
        start = table.seconds("start", None, 1e6) if table.has("start") else None
        return cls(response, rates["tap_rate"], rates["snapshot_rate"], start)

    def to_dict(self) -> dict[str, Any]:
        return self.settings() | {"impulse_response": self.impulse_response.to_dict()}

    def settings(self) -> dict[str, Any]:
        return {"name": self.name, **given_fields(self)}

    def paths(self, sample_rate: float) -> Paths:
        """Each tap's mean power, from the first that matters."""
        powers = np.mean(abs(self.taps(sample_rate)) ** 2, axis=0, dtype=float)
        first = np.argmax(powers >= _FIRST_PATH_SHARE * powers.max())
        kept = powers[first:]
        return Paths(np.arange(first, len(powers), 1.0), kept / kept.sum(), np.zeros(len(kept)))

    def stages(self, sample_rate: float, seed: int) -> list[Stage]:
        arguments = {
            "taps": self.taps(sample_rate),
            "interval": sample_rate / (self.snapshot_rate or sample_rate),
            "seed": seed,
            "start": None if self.start is None else self.start * sample_rate,
        }
        return [Stage("measured_channel", arguments)]

    def taps(self, sample_rate: float) -> NDArray[np.complex64]:
        """[snapshots, taps] at a sample rate. If any lay between samples, all come 16 later."""
        response, rate = self.impulse_response, positive("sample_rate", sample_rate)
        evenly = np.arange(response.taps.shape[1]) / (self.tap_rate or rate)
        delays = rate * (evenly if response.delays is None else np.array(response.delays))
        reach = 0 if np.allclose(delays, np.rint(delays), rtol=0, atol=1e-6) else _REACH
        length = round(delays.max()) + 2 * reach + 1
        if length > _LONGEST_SAMPLES or length * len(response.taps) > 2 * MOST_VALUES:
            raise InputError(
                f"the impulse response lasts {length} samples, which is too long; check its rate",
                "tap_rate",
            )
        taps = np.zeros((len(response.taps), length), np.complex128)
        for gains, delay in zip(response.taps.T, delays, strict=True):
            distances = np.arange(-reach, reach + 1) + round(delay) - delay
            window = np.i0(_KAISER_BETA * np.sqrt(1 - (distances / (_REACH + 1)) ** 2))
            weights = np.sinc(distances) * window / np.i0(_KAISER_BETA)
            taps[:, round(delay) : round(delay) + len(weights)] += np.outer(gains, weights)
        power = np.mean(np.sum(abs(taps) ** 2, axis=1))
        if not power > 0:
            raise InputError("the taps of the impulse response cancel each other")
        return np.asarray(taps / np.sqrt(power), np.complex64)


def _read_response(table: Table, key: str) -> ImpulseResponse:
    given = table.value(key)
    if isinstance(given, ImpulseResponse):
        return given
    if isinstance(given, str):
        return read_impulse_response(table.path(key))
    try:
        if not isinstance(given, dict):
            return ImpulseResponse(np.array(given))
        parts = np.array([given["real"], given["imag"]], float)
        delays = tuple(map(float, given["delays"])) if "delays" in given else None
        return ImpulseResponse(parts[0] + 1j * parts[1], delays)
    except InputError as error:
        table.pass_on(error, key)
    except (KeyError, TypeError, ValueError):
        table.refuse(key, "a file, an array of taps, or a table of real and imag")
