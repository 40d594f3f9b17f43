# SPDX-License-Identifier: GPL-3.0-or-later
"""FBMC/OQAM in a profile."""

from dataclasses import dataclass
from typing import ClassVar, Self

from ... import kernel, pulses
from ...settings import Table
from ..pulse import Pulse
from .settings import WaveformSettings

UNTRUNCATED = "none"


@dataclass(frozen=True)
class Oqam(WaveformSettings):
    """Keys that the chosen receiver does not use are allowed, so that a sweep can vary it alone."""

    name: ClassVar[str] = "oqam"

    pulse: Pulse
    receiver: str
    upsampling: int
    delta: int | str

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        untruncated = str(table.value("delta", 3)).lower() == UNTRUNCATED
        pulse = Pulse.read(table, fft_size, "npr1")
        usual_delta = pulses.suitable_delta(pulse.taps(fft_size))
        return cls(
            pulse=pulse,
            receiver=table.choice("receiver", ("os", "fs", "polyphase"), "os"),
            upsampling=table.integer("upsampling", 2, 1, 64),
            delta=UNTRUNCATED if untruncated else table.integer("delta", usual_delta, low=0),
        )

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        taps = self.pulse.taps(fft_size)
        if self.receiver == "polyphase":
            return kernel.oqam_waveform(kernel.polyphase_receiver(taps, fft_size))
        upsampling = 1 if self.receiver == "fs" else self.upsampling
        delta = self.delta if isinstance(self.delta, int) else None
        return kernel.oqam_waveform(kernel.os_receiver(taps, fft_size, upsampling, delta))

    def summary(self) -> str:
        receivers = {"os": f"OS{self.upsampling}", "fs": "FS", "polyphase": "polyphase"}
        return f"OQAM, {self.pulse.summary()}, {receivers[self.receiver]}"
