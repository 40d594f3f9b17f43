# SPDX-License-Identifier: GPL-3.0-or-later
"""CP-OFDM in a profile."""

from dataclasses import dataclass
from typing import ClassVar, Self

from ... import kernel
from ...inputs.settings import Table
from .settings import WaveformSettings


@dataclass(frozen=True)
class Ofdm(WaveformSettings):
    name: ClassVar[str] = "ofdm"

    cyclic_prefix: int

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        # LTE's normal prefix: 36 samples at 512 bins.
        return cls(table.integer("cyclic_prefix", fft_size * 9 // 128, 0, fft_size))

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        return kernel.ofdm_waveform(fft_size, self.cyclic_prefix)

    def summary(self) -> str:
        return f"CP-OFDM, prefix {self.cyclic_prefix}"
