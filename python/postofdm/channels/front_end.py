# SPDX-License-Identifier: GPL-3.0-or-later
"""The faults of the radios at both ends, in physical units."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, Self

from ..inputs.settings import Table
from .description import (
    Stage,
    check_fields,
    complete_refinements,
    given_fields,
    per_sample,
    samples_in,
)

_LIMITS = {
    "amplifier_backoff_db": (-40, 100),
    "amplifier_smoothness": (0.1, 1000),
    "clock_offset_ppm": (-10000, 10000),
    "carrier_offset": (-math.inf, math.inf),
    "phase_noise": (0, math.inf),
    "iq_gain_db": (-40, 40),
    "iq_phase_deg": (-90, 90),
    "dc_offset_db": (-200, 60),
    "adc_backoff_db": (-40, 100),
    "carrier_leak_db": (-200, 100),
    "gain_step_db": (0, 100),
    "gain_step_rate": (1e-3, 1e6),
}
_REFINEMENTS = {
    "amplifier_smoothness": ("amplifier_backoff_db", 2.0),
    "adc_backoff_db": ("adc_bits", 14.0),
    "gain_step_rate": ("gain_step_db", 200.0),
}


@dataclass(frozen=True)
class FrontEnd:
    """Faults, each absent if None. Levels in dB are relative to the signal's mean power."""

    amplifier_backoff_db: float | None = None
    """How far the saturation of the transmitter's Rapp amplifier lies above the signal."""
    amplifier_smoothness: float | None = None
    clock_offset_ppm: float | None = None
    """By how much the transmitter's sample clock runs fast."""
    carrier_offset: float | None = None
    """In hertz."""
    phase_noise: float | None = None
    """The oscillator's linewidth at half power, in hertz."""
    iq_gain_db: float | None = None
    iq_phase_deg: float | None = None
    dc_offset_db: float | None = None
    adc_bits: int | None = None
    adc_backoff_db: float | None = None
    """How far the converter's full scale, for I and for Q, lies above the signal's RMS."""
    carrier_leak_db: float | None = None
    """The transmitter's own DC, which fades and shifts with the signal."""
    gain_step_db: float | None = None
    """The receiver's gain jumps by this much, up and down in turn."""
    gain_step_rate: float | None = None
    """Steps per second."""

    def __post_init__(self) -> None:
        check_fields(self)

    @classmethod
    def from_table(cls, table: Table) -> Self:
        return cls(**cls.read_fields(table))

    @staticmethod
    def read_fields(table: Table) -> dict[str, Any]:
        values = {
            key: table.number(key, None, *limits)
            for key, limits in _LIMITS.items()
            if table.has(key)
        }
        if table.has("adc_bits"):
            values["adc_bits"] = table.integer("adc_bits", low=2, high=24)
        complete_refinements(table, values, _REFINEMENTS)
        return values

    def to_dict(self) -> dict[str, Any]:
        return given_fields(self)

    @property
    def depends_on_level(self) -> bool:
        """Whether a fault is relative to the signal's RMS."""
        makers = (self.amplifier_stages, self.leak_stages, self.converter_stages)
        return any(make(1.0) != make(2.0) for make in makers)

    def amplifier_stages(self, rms: float) -> list[Stage]:
        if self.amplifier_backoff_db is None:
            return []
        saturation = rms * 10 ** (self.amplifier_backoff_db / 20)
        arguments = {"saturation": saturation, "smoothness": self.amplifier_smoothness}
        return [Stage("rapp_amplifier", arguments)]

    def leak_stages(self, rms: float) -> list[Stage]:
        if self.carrier_leak_db is None:
            return []
        offset = rms * 10 ** (self.carrier_leak_db / 20)
        return [Stage("dc_offset", {"offset": offset}, role="carrier_leak")]

    def oscillator_stages(self, sample_rate: float, seed: int) -> list[Stage]:
        stages = []
        if self.clock_offset_ppm is not None:
            stages.append(Stage("clock_offset", {"ppm": self.clock_offset_ppm}))
        if self.carrier_offset is not None:
            frequency = per_sample("carrier_offset", self.carrier_offset, sample_rate)
            stages.append(Stage("carrier_offset", {"frequency": frequency}))
        if self.phase_noise is not None:
            linewidth = per_sample("phase_noise", self.phase_noise, sample_rate)
            stages.append(Stage("phase_noise", {"linewidth": linewidth, "seed": seed}))
        return stages

    def gain_stages(self, sample_rate: float, seed: int) -> list[Stage]:
        if self.gain_step_db is None or self.gain_step_rate is None:
            return []
        interval = samples_in(1 / self.gain_step_rate, sample_rate)
        arguments = {"step_db": self.gain_step_db, "interval": interval, "seed": seed}
        return [Stage("gain_steps", arguments)]

    def converter_stages(self, rms: float) -> list[Stage]:
        stages = []
        if self.iq_gain_db is not None or self.iq_phase_deg is not None:
            errors = {"gain_db": self.iq_gain_db or 0.0, "phase_deg": self.iq_phase_deg or 0.0}
            stages.append(Stage("iq_imbalance", errors))
        if self.dc_offset_db is not None:
            offset = cmath.rect(rms * 10 ** (self.dc_offset_db / 20), math.pi / 4)
            stages.append(Stage("dc_offset", {"offset": offset}))
        if self.adc_backoff_db is not None:
            full_scale = rms * 10 ** (self.adc_backoff_db / 20)
            stages.append(Stage("quantiser", {"bits": self.adc_bits, "full_scale": full_scale}))
        return stages
