# SPDX-License-Identifier: GPL-3.0-or-later
"""FMT, POPS, BFDM and any other pair of pulses in a profile."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ... import kernel, pulses
from ...inputs.errors import InputError
from ...inputs.settings import Table, related_name, suggestion
from ...inputs.text_files import is_file_name
from ...pulses.pair_file import pair_from_table, pair_to_dict
from .settings import WaveformSettings


@dataclass(frozen=True)
class PulseShaped(WaveformSettings):
    """The key `pulse` is a built-in pair's name, a pulse file's, or a table of its keys."""

    name: ClassVar[str] = "pulse-shaped"

    pair: pulses.PulsePair
    built_in: str | None

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        given = table.value("pulse")
        if isinstance(given, pulses.PulsePair):
            settings = cls(given, None)
        elif not isinstance(given, str):
            settings = cls(pair_from_table(table.table("pulse")), None)
        elif (name := given.strip().lower()) in pulses.pair_names():
            settings = cls(pulses.load_pair(name), name)
        elif (path := table.path("pulse")).is_file() or is_file_name(given):
            settings = cls(pulses.load_pair(path), None)
        else:
            names = pulses.pair_names()
            hint = f"; {suggestion(name, names)}" if related_name(name, names) else ""
            table.refuse("pulse", f"a pulse file or one of {', '.join(names)}{hint}")
        if settings.pair.fft_size != fft_size:
            cause = f"fft_size is {fft_size}, but must be the pulse's, {settings.pair.fft_size}"
            raise InputError(cause, "fft_size", table.origin)
        return settings

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        return kernel.pulse_shaped_waveform(self.pair)

    def remedy(self, fft_size: int) -> str | None:
        if self.built_in:
            return None
        return "design the pulses with a larger overhead, or choose a smaller constellation"

    def summary(self) -> str:
        kind = self.built_in.upper() if self.built_in else "Pulse-shaped"
        return f"{kind}, {len(self.pair.tx)} taps, hop {self.pair.hop}"

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "pulse": self.built_in or pair_to_dict(self.pair)}
