# SPDX-License-Identifier: GPL-3.0-or-later
"""What else reaches the receiver's antenna, in physical units."""

from dataclasses import dataclass
from typing import Any, Self

from ..inputs.settings import Table, in_hertz, is_number
from .description import (
    Stage,
    check_fields,
    complete_refinements,
    given_fields,
    per_sample,
    samples_in,
)

_MOST_TONES = 256
_LEVELS_DB = (-200, 100)
_LIMITS = {
    "tone_bandwidth": (0, 1e12),
    "tone_drift": (-1e12, 1e12),
    "impulse_db": _LEVELS_DB,
    "impulse_rate": (1e-3, 1e6),
}
_REFINEMENTS = {
    "tone_frequency": ("tone_db", None),
    "tone_bandwidth": ("tone_db", 0.0),
    "tone_drift": ("tone_db", 0.0),
    "impulse_length": ("impulse_db", 10e-6),
    "impulse_rate": ("impulse_db", 500.0),
}
# In cycles per sample. Every built-in profile but the narrow one has carriers throughout.
_RANDOM_TONE_SPREAD = 0.25

Numbers = float | tuple[float, ...]


@dataclass(frozen=True)
class Interference:
    """Tones and pulses, each absent if None. Levels in dB are relative to the signal's power."""

    tone_db: Numbers | None = None
    """The level of each tone, or one for all of them."""
    tone_frequency: Numbers | None = None
    """In hertz. If None, each draw puts each tone anywhere within a quarter of the sample rate."""
    tone_bandwidth: float | None = None
    """In hertz. Above 0, each tone is modulated by noise and fills this much."""
    tone_drift: float | None = None
    """In hertz per second."""
    impulse_db: float | None = None
    """The level of a pulse of noise while it lasts."""
    impulse_length: float | None = None
    """In seconds."""
    impulse_rate: float | None = None
    """Pulses per second."""

    def __post_init__(self) -> None:
        check_fields(self)

    @classmethod
    def from_table(cls, table: Table) -> Self:
        return cls(**cls.read_fields(table))

    @staticmethod
    def read_fields(table: Table) -> dict[str, Any]:
        values: dict[str, Any] = {
            key: _one_or_more(table, key, *limits)
            for key, limits in (("tone_db", _LEVELS_DB), ("tone_frequency", (-1e12, 1e12)))
            if table.has(key)
        }
        for key, limits in _LIMITS.items():
            if table.has(key):
                values[key] = table.number(key, None, *limits)
        if table.has("impulse_length"):
            values["impulse_length"] = table.seconds("impulse_length", None, 1)
        complete_refinements(table, values, _REFINEMENTS)
        levels, frequencies = (len(_each(values.get(key))) for key in ("tone_db", "tone_frequency"))
        if frequencies and levels not in (1, frequencies):
            table.fail(
                f"tone_db has {levels} values, but must have 1 or one for each frequency", "tone_db"
            )
        if "impulse_db" in values and values["impulse_length"] * values["impulse_rate"] > 1:
            table.fail(
                f"impulse_length is {values['impulse_length']:g} s, but "
                f"{values['impulse_rate']:g} such pulses do not fit into a second",
                "impulse_length",
            )
        return values

    def to_dict(self) -> dict[str, Any]:
        return given_fields(self)

    def stages(self, sample_rate: float, signal_power: float, seed: int) -> list[Stage]:
        return [
            *self._tone_stages(sample_rate, signal_power, seed),
            *self._impulse_stages(sample_rate, signal_power, seed),
        ]

    def _tone_stages(self, sample_rate: float, signal_power: float, seed: int) -> list[Stage]:
        levels = _each(self.tone_db)
        if not levels:
            return []
        hertz = _each(self.tone_frequency) or (0.0,) * len(levels)
        powers = [signal_power * 10 ** (level / 10) for level in levels]
        arguments = {
            "frequencies": [per_sample("tone_frequency", each, sample_rate) for each in hertz],
            "powers": powers * (len(hertz) // len(levels)),
            "seed": seed,
            "bandwidth": per_sample("tone_bandwidth", self.tone_bandwidth or 0, sample_rate),
            "drift": (self.tone_drift or 0) / sample_rate**2,
            "spread": _RANDOM_TONE_SPREAD if self.tone_frequency is None else 0.0,
        }
        return [Stage("tone_interferer", arguments)]

    def _impulse_stages(self, sample_rate: float, signal_power: float, seed: int) -> list[Stage]:
        if self.impulse_db is None or self.impulse_length is None or self.impulse_rate is None:
            return []
        interval = samples_in(1 / self.impulse_rate, sample_rate)
        arguments = {
            "power": signal_power * 10 ** (self.impulse_db / 10),
            "length": min(interval, samples_in(self.impulse_length, sample_rate)),
            "interval": interval,
            "seed": seed,
        }
        return [Stage("impulse_noise", arguments)]


def _each(numbers: Numbers | None) -> tuple[float, ...]:
    if numbers is None:
        return ()
    return numbers if isinstance(numbers, tuple) else (numbers,)


def _one_or_more(table: Table, key: str, low: float, high: float) -> Numbers:
    given = table.value(key)
    if not isinstance(given, list):
        return table.number(key, None, low, high)
    numbers = [in_hertz(each) for each in given]
    if not (
        1 <= len(numbers) <= _MOST_TONES
        and all(is_number(each) and low <= each <= high for each in numbers)
    ):
        table.refuse(key, f"1 to {_MOST_TONES} numbers from {low:g} to {high:g}")
    return tuple(map(float, numbers)) if len(numbers) > 1 else float(numbers[0])
