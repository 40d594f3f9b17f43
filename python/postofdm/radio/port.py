# SPDX-License-Identifier: GPL-3.0-or-later
"""One direction of a radio, whichever library drives it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .gains import Stage
from .ranges import Ranges


@dataclass(frozen=True)
class Bottleneck:
    """What loses samples above a `rate` that the radio offers. Its two directions share that."""

    name: str
    rate: float


# Users report 4.2 to 7 MS/s.
PLUTO_USB = Bottleneck("a Pluto's USB", 4e6)


class Port(ABC):
    """Setters get only values that the port offers, and return what the radio then has."""

    model: str
    block: Any
    """Takes or gives complex samples whose full scale is 1."""
    realtime = True
    """Whether samples are lost when the flowgraph is late."""
    bottleneck: Bottleneck | None = None
    reports_overflows = True

    def __init__(self, transmits: bool) -> None:
        self.transmits = transmits

    @abstractmethod
    def rates(self) -> Ranges: ...

    @abstractmethod
    def set_rate(self, rate: float) -> float:
        """Sets the analogue filters to match."""

    @abstractmethod
    def frequencies(self) -> Ranges: ...

    @abstractmethod
    def set_frequency(self, frequency: float) -> float: ...

    @abstractmethod
    def gains(self) -> Ranges: ...

    def default_gain(self) -> float:
        return self.gains().middle

    @abstractmethod
    def set_gain(self, gain: float) -> float: ...

    def set_automatic_gain(self) -> bool:
        """Returns whether the radio has such a mode."""
        return False

    def stages(self) -> dict[str, Stage]:
        return {}

    def stage_gains(self) -> dict[str, float]:
        return {}

    def set_stage_gains(self, gains: Mapping[str, float]) -> float:
        """Returns the overall gain."""
        raise NotImplementedError

    def antennas(self) -> list[str]:
        return []

    def antenna(self) -> str | None:
        return None

    def set_antenna(self, name: str) -> None:
        raise NotImplementedError

    @abstractmethod
    def is_same_radio(self, other: "Port") -> bool: ...

    def is_full_duplex(self) -> bool:
        return True

    @abstractmethod
    def set_backlog(self, samples: int) -> None:
        """Makes room for so many received samples, without asking the driver for more at a time."""

    def next_read_start(self) -> int:
        """For a source whose driver tags its stream: a bound on where its next read starts."""
        return 0

    @abstractmethod
    def latency_samples(self) -> int:
        """A bound on the samples that the radio and its driver hold."""

    @abstractmethod
    def losses(self) -> int | None:
        """The underflows or overflows so far, or None if the driver keeps no count."""
