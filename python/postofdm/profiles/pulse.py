# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulse in a profile: a built-in one with its parameters, or the user's own taps."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .. import pulses
from ..inputs.errors import InputError
from ..inputs.settings import Table, is_number
from ..inputs.text_files import is_file_name

PULSE_PARAMETERS = sorted({key for name in pulses.names() for key in pulses.parameters(name)})


@dataclass(frozen=True)
class Pulse:
    """`shape` is a built-in pulse's name, or taps as the user gave them."""

    shape: str | tuple[float, ...]
    parameters: tuple[tuple[str, float], ...] = ()

    @classmethod
    def read(cls, table: Table, fft_size: int, default: str) -> Self:
        """Takes the key `pulse` and that pulse's parameters from the table."""
        given = table.value("pulse", default)
        settings = {key: table.value(key) for key in PULSE_PARAMETERS if table.has(key)}
        for key, value in settings.items():
            if not is_number(value):
                table.refuse(key, "a number")
        named = isinstance(given, str) and not is_file_name(given)
        shape = given.strip().lower() if named else read_own_taps(table, "pulse")
        try:
            if isinstance(shape, str):
                settings = pulses.parameters(shape) | settings
            elif settings:
                raise InputError(f"{next(iter(settings))} does not apply to a pulse given as taps")
            pulse = cls(shape, tuple(settings.items()))
            pulse.taps(fft_size)
        except InputError as error:
            table.pass_on(error)
        return pulse

    def taps(self, fft_size: int) -> pulses.Taps:
        """A whole number of symbols long, with the energy fft_size."""
        if isinstance(self.shape, str):
            return pulses.by_name(self.shape, fft_size, **dict(self.parameters))
        return pulses.fit(self.shape, fft_size)

    def summary(self) -> str:
        if not isinstance(self.shape, str):
            return f"{len(self.shape)} own taps"
        usual = pulses.parameters(self.shape)
        unusual = (f"{key} {value:g}" for key, value in self.parameters if value != usual[key])
        return " ".join([self.shape.upper(), *unusual])

    def to_dict(self) -> dict[str, Any]:
        """Its keys in the [waveform] table. Taps from a file are written out."""
        shape = self.shape if isinstance(self.shape, str) else list(self.shape)
        return {"pulse": shape, **dict(self.parameters)}


def read_own_taps(table: Table, key: str) -> tuple[float, ...]:
    """Taps given as a list of numbers, or as the name of a file of them."""
    given = table.value(key)
    if isinstance(given, str):
        given = pulses.read_taps(table.path(key))
    taps = given.tolist() if isinstance(given, np.ndarray) else given
    if not (isinstance(taps, list | tuple) and all(map(is_number, taps)) and any(taps)):
        table.refuse(key, "real numbers, not all zero, in a list or in a file")
    return tuple(map(float, taps))
