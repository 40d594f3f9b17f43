# SPDX-License-Identifier: GPL-3.0-or-later
"""What the [waveform] table of a profile becomes."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Self

from ... import kernel
from ...settings import Table


@dataclass(frozen=True)
class WaveformSettings(ABC):
    """One waveform's keys. A subclass's fields have the keys' names."""

    name: ClassVar[str]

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

    def to_dict(self) -> dict[str, Any]:
        """The table that `read` turns into these settings again."""
        return {"name": self.name, **asdict(self)}
