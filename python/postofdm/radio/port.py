# SPDX-License-Identifier: GPL-3.0-or-later
"""One direction of a radio, whichever library drives it."""

from abc import ABC, abstractmethod
from typing import Any

from .ranges import Ranges


class Port(ABC):
    """Setters get only values that the port offers, and return what the radio then reports."""

    model: str
    block: Any
    """Takes or gives complex samples whose full scale is 1."""
    realtime = True
    """Whether samples are lost when the flowgraph is late."""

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

    @abstractmethod
    def set_gain(self, gain: float) -> float: ...

    def set_automatic_gain(self) -> bool:
        """Returns whether the radio has such a mode."""
        return False

    def antennas(self) -> list[str]:
        return []

    def antenna(self) -> str | None:
        return None

    def set_antenna(self, name: str) -> None:
        raise NotImplementedError

    @abstractmethod
    def latency_samples(self) -> int:
        """A bound on the samples that the radio and its driver hold, out and back."""

    @abstractmethod
    def losses(self) -> int | None:
        """The underflows or overflows so far, or None if the driver does not tell."""
