# SPDX-License-Identifier: GPL-3.0-or-later
"""What the [waveform] table of a profile becomes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

from ... import kernel
from ...inputs.settings import Table
from ..pulse import Pulse


@dataclass(frozen=True)
class WaveformSettings(ABC):
    """One waveform's keys. A subclass's fields have the keys' names; None is an absent key."""

    name: ClassVar[str]
    is_compiled: ClassVar[bool] = True
    """If not, it holds the GIL, and so gains nothing from threads."""

    @classmethod
    @abstractmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        """Takes this waveform's keys from the table."""

    @abstractmethod
    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        """A new kernel, which serves one transmitter or receiver."""

    @abstractmethod
    def summary(self) -> str:
        """A few words for a table."""

    def remedy(self, fft_size: int) -> str | None:
        """What to change in this table if the waveform interferes with itself."""
        return None

    def implied_keys(self, fft_size: int) -> tuple[str, ...]:
        """Keys whose values the pulse implies, and which would not suit another pulse."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        """The table that `read` turns into these settings again."""
        values: dict[str, Any] = {"name": self.name}
        for key in (field.name for field in fields(self)):
            value = getattr(self, key)
            if isinstance(value, Pulse):
                values |= value.to_dict()
            elif value is not None:
                values[key] = list(value) if isinstance(value, tuple) else value
        return values
