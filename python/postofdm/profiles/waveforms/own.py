# SPDX-License-Identifier: GPL-3.0-or-later
"""A registered waveform in a profile."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ... import kernel
from ...inputs.settings import Table
from ...plugins import Waveform, own_code
from ...plugins.modem import Modem
from ...plugins.registry import find_waveform
from .settings import WaveformSettings

PLUGIN = "plugin"


@dataclass(frozen=True)
class OwnWaveform(WaveformSettings):
    """The key `plugin` only tells a reader what to load. Nothing is ever loaded by it."""

    name: ClassVar[str] = "own"
    is_compiled: ClassVar[bool] = False

    registered_name: str
    kind: type[Waveform]
    arguments: own_code.Arguments

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        found = find_waveform(table.text("name"))
        assert found is not None
        table.text(PLUGIN, "")
        return cls(*found, own_code.read_arguments(found[1], table, 2))

    @property
    def code_digest(self) -> str:
        return own_code.class_digest(self.kind)

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        return Modem(self.kind(fft_size, carriers, **dict(self.arguments))).kernel()

    def summary(self) -> str:
        return ", ".join([self.registered_name, *(f"{k} {value}" for k, value in self.arguments)])

    def remedy(self, fft_size: int) -> str | None:
        return f"'postofdm check {self.registered_name}' tells why"

    def to_dict(self) -> dict[str, Any]:
        package, file = self.kind.__module__.partition(".")[0], own_code.file_of(self.kind)
        is_package = "." in self.kind.__module__ or (file and file.stem == "__init__")
        origin = {PLUGIN: package if is_package else file.name} if file else {}
        keys = {k.lower(): list(v) if isinstance(v, tuple) else v for k, v in self.arguments}
        return {"name": self.registered_name, **origin, **keys}
