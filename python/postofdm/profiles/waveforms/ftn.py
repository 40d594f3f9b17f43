# SPDX-License-Identifier: GPL-3.0-or-later
"""Faster-than-Nyquist OQAM in a profile."""

from dataclasses import dataclass
from typing import ClassVar, Self

from ... import kernel
from ...inputs.settings import Table
from ..pulse import Pulse
from .settings import WaveformSettings


@dataclass(frozen=True)
class Ftn(WaveformSettings):
    """Both ends must agree on `pulse`, `tau` and `generators`; the rest is the receiver's."""

    name: ClassVar[str] = "ftn"

    pulse: Pulse
    tau: float
    generators: str
    iterations: int
    equaliser: str
    degree: int
    filter_length: int

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        return cls(
            pulse=Pulse.read(table, fft_size, "phydyas"),
            tau=table.number("tau", 0.8, 0.5, 1),
            generators=table.text("generators", "1,35/23"),
            iterations=table.integer("iterations", 10, 1, 1000),
            equaliser=table.choice("equaliser", ("joint", "time", "frequency"), "joint"),
            degree=table.integer("degree", 1, 0, 4),
            filter_length=table.integer("filter_length", 30, 1, 64),
        )

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        return kernel.ftn_waveform(
            self.pulse.taps(fft_size),
            fft_size,
            self.tau,
            carriers,
            self.generators,
            self.iterations,
            self.equaliser,
            self.degree,
            self.filter_length,
        )

    def summary(self) -> str:
        return f"FTN-OQAM, {self.pulse.summary()}, packing {self.tau:g}"
