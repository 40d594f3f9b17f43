# SPDX-License-Identifier: GPL-3.0-or-later
"""What a kind of simulation has to supply. Sweeps, workers, intervals and reports come with it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import shown
from ..inputs.settings import Table, suggestion
from ..profiles import Profile
from ..profiles.pulse import Pulse
from ..report import Axes
from .draws import Draw
from .metrics import Metric
from .noise import Expense, Noise
from .tally import Tally


@dataclass(frozen=True, eq=False)
class Trace:
    """A curve that one point yields, such as a spectrum or an EXIT function.

    Traces with one `name` share a plot, where `variant` tells those of one point apart. One that
    is `of_transmitter` is drawn once for each transmitter, and not for each point.
    """

    name: str
    title: str
    axes: Axes
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    definition: str = ""
    variant: str = ""
    of_transmitter: bool = False


@dataclass(frozen=True)
class Simulation(ABC):
    """One point of a sweep. Its fields hold all that decides its results, and name no file.

    It is pickled for the workers, so it keeps descriptions, and `run` makes the kernels.
    """

    kind: ClassVar[str]
    """The scenario's `kind`."""
    trial: ClassVar[str]
    """What one independent trial is called, such as "packet"."""
    uses_profiles: ClassVar[bool] = True

    noise: Noise

    @classmethod
    @abstractmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        """Take this kind's keys, with the swept values filled in.

        There is a profile if `uses_profiles`. Refuse here whatever would fail in `run`.
        """

    @property
    @abstractmethod
    def expense(self) -> Expense:
        """What one trial's data cost, which the noise is measured against."""

    @abstractmethod
    def metrics(self) -> Sequence[Metric]:
        """The first leads the report. A trial in which it counts anything is one error."""

    @abstractmethod
    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        """Add one trial for each draw. A trial must not depend on those before it."""

    @abstractmethod
    def cost(self) -> float:
        """The work of one trial, in samples through the burst link or their like."""

    @abstractmethod
    def definitions(self) -> dict[str, str]:
        """By heading, what a reader must know about the method, and how the noise is counted."""

    @property
    def noise_var(self) -> float:
        return self.noise.variance(self.expense)

    def to_dict(self) -> dict[str, Any]:
        """The fields under a scenario's keys, where some stand for several at the top level."""
        keys: dict[str, Any] = {"kind": self.kind}
        for field in fields(self):
            value = getattr(self, field.name)
            spread = isinstance(value, Noise | Pulse | dict)
            keys |= described(value) if spread else {field.name: described(value)}
        return keys

    def warnings(self) -> list[str]:
        """What in the settings is probably a mistake."""
        return []

    def traces(self, tally: Tally) -> Sequence[Trace]:
        return ()

    def transmitter(self) -> object:
        """The settings that decide the metrics and traces that are `of_transmitter`."""
        return self


def described(value: Any) -> Any:
    """Settings as values that JSON takes, with a `to_dict` where there is one."""
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    if hasattr(value, "to_dict"):
        return described(value.to_dict())
    if is_dataclass(value):
        return {field.name: described(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): described(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return described(value.tolist())
    if isinstance(value, list | tuple):
        return [described(item) for item in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    return value if isinstance(value, str | int | float | None) else str(value)


def code_digests(value: Any) -> list[str]:
    """Of the users' own code within some settings, which decides results as the settings do."""
    if hasattr(value, "code_digest"):
        return [value.code_digest]
    if is_dataclass(value):
        return [
            text for field in fields(value) for text in code_digests(getattr(value, field.name))
        ]
    return []


def read_measures(table: Table, known: Sequence[str]) -> tuple[str, ...]:
    """The key `measure`: some of `known`, by default all. The first of those is always measured."""
    given = table.value("measure", list(known))
    given = [given] if isinstance(given, str) else given
    if not isinstance(given, list):
        table.refuse("measure", f"a list of some of {', '.join(known)}")
    names = [str(name).strip().lower() for name in given]
    for name in names:
        if name not in known:
            table.fail(
                f"measure has the unknown {shown(name)}; {suggestion(name, known)}", "measure"
            )
    return tuple(name for name in known if name in names or name == known[0])
