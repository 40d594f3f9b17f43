# SPDX-License-Identifier: GPL-3.0-or-later
"""What the frozen descriptions of propagation, interference and front end have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..inputs.errors import InputError
from ..inputs.settings import Table, is_number


@dataclass(frozen=True)
class Stage:
    """One step of a channel: the name and arguments that its kernel and its block share."""

    name: str
    arguments: dict[str, Any]
    role: str = ""
    """Tells it from another stage of the same name."""

    @property
    def key(self) -> str:
        return self.role or self.name


def plain(value: Any) -> Any:
    """A value as TOML would give it: with lists for sequences, and without numpy's types."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def given_fields(description: Any) -> dict[str, Any]:
    """The fields of a dataclass that are not None."""
    values = {field.name: getattr(description, field.name) for field in fields(description)}
    return {key: plain(value) for key, value in values.items() if value is not None}


def check_fields(description: Any) -> None:
    """Check a frozen dataclass as a table of its fields would be, and fill in the defaults."""
    checked = description.read_fields(Table(given_fields(description), "channel"))
    for key, value in checked.items():
        object.__setattr__(description, key, value)


def complete_refinements(
    table: Table, values: dict[str, Any], refinements: Mapping[str, tuple[str, float | None]]
) -> None:
    """`refinements` gives, for each key that refines another, that other key and its default."""
    for key, (refined, default) in refinements.items():
        if refined not in values and key in values:
            table.fail(f"{key} does not apply without {refined}", key)
        if refined in values and default is not None:
            values.setdefault(key, default)


def samples_in(seconds: float, sample_rate: float) -> int:
    return max(1, round(seconds * sample_rate))


def positive(name: str, value: float) -> float:
    if not (is_number(plain(value)) and value > 0):
        raise InputError(f"{name} is {value!r}, but must be a number above 0", name)
    return float(value)


def per_sample(name: str, hertz: float, sample_rate: float) -> float:
    """A frequency in cycles per sample."""
    if abs(hertz) > positive("sample_rate", sample_rate) / 2:
        limit = f"within half the sample rate, {sample_rate / 2:.10g} Hz"
        raise InputError(f"{name} is {hertz:.10g} Hz, but must be {limit}", name)
    return hertz / sample_rate
