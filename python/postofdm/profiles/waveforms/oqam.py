# SPDX-License-Identifier: GPL-3.0-or-later
"""FBMC/OQAM in a profile."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ... import kernel, pulses
from ...inputs.settings import Table
from ..pulse import Pulse
from .settings import WaveformSettings

# TOML has no null.
NONE = "none"


@dataclass(frozen=True)
class Oqam(WaveformSettings):
    """Keys that the chosen receiver does not use are allowed, so that a sweep can vary it alone."""

    name: ClassVar[str] = "oqam"

    pulse: Pulse
    receiver: str
    upsampling: int
    delta: int | None
    block_symbols: int
    degree: int | None

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        pulse = Pulse.read(table, fft_size, "npr1")
        return cls(
            pulse=pulse,
            receiver=table.choice("receiver", ("os", "osb", "fs", "polyphase"), "os"),
            upsampling=table.integer("upsampling", 2, 1, 64),
            delta=_count_or_none(table, "delta", pulses.suitable_delta(pulse.taps(fft_size))),
            block_symbols=table.integer("block_symbols", 6, 1, 256),
            degree=_count_or_none(table, "degree", NONE),
        )

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        return kernel.oqam_waveform(self._receiver(self.pulse.taps(fft_size), fft_size))

    def summary(self) -> str:
        polynomial = "" if self.degree is None else f" of degree {self.degree}"
        receivers = {
            "os": f"OS{self.upsampling}",
            "osb": f"OSB{self.block_symbols}{polynomial}",
            "fs": "FS",
            "polyphase": "polyphase",
        }
        return f"OQAM, {self.pulse.summary()}, {receivers[self.receiver]}"

    def remedy(self, fft_size: int) -> str | None:
        suitable = pulses.suitable_delta(self.pulse.taps(fft_size))
        if not isinstance(self.pulse.shape, str):
            taps = f"check that the taps are an OQAM pulse for fft_size {fft_size}"
        else:
            taps = None
        if self.receiver == "polyphase" or self.delta is None or self.delta >= suitable:
            return taps
        delta = f"waveform.delta is {self.delta}, but this pulse needs {suitable}, so leave it out"
        return f"{delta}, and {taps}" if taps else delta

    def implied_keys(self, fft_size: int) -> tuple[str, ...]:
        return ("delta",) if self.delta == pulses.suitable_delta(self.pulse.taps(fft_size)) else ()

    def to_dict(self) -> dict[str, Any]:
        return {key: NONE if value is None else value for key, value in super().to_dict().items()}

    def _receiver(self, taps: pulses.Taps, fft_size: int) -> kernel.oqam_receiver:
        if self.receiver == "polyphase":
            return kernel.polyphase_receiver(taps, fft_size)
        if self.receiver == "osb":
            return kernel.sliding_osb_receiver(
                taps, fft_size, self.block_symbols, self.delta, self.degree
            )
        upsampling = 1 if self.receiver == "fs" else self.upsampling
        return kernel.os_receiver(taps, fft_size, upsampling, self.delta)


def _count_or_none(table: Table, key: str, default: int | str) -> int | None:
    value = table.value(key, default)
    if isinstance(value, str):
        if value.strip().lower() != NONE:
            table.refuse(key, f'a whole number, or "{NONE}"')
        return None
    return table.integer(key, value, 0, 2**31)
