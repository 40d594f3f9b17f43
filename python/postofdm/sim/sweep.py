# SPDX-License-Identifier: GPL-3.0-or-later
"""The [sweep] table: which keys vary, and over which values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..inputs.errors import shown
from ..inputs.settings import Table, in_hertz, in_seconds, is_number

CASE = "case"
MOST_POINTS = 10_000
Value = str | float | bool


@dataclass(frozen=True)
class Axis:
    """One dimension of a sweep. For each value it holds the dotted keys that the value sets."""

    key: str
    changes: Mapping[Value, Mapping[str, Any]]

    @property
    def values(self) -> list[Value]:
        return list(self.changes)


def flattened(values: Mapping[Any, Any], top: Table) -> dict[str, Any]:
    """Nested tables as dotted keys in lower case. A range stays one value, as does {}."""
    flat: dict[str, Any] = {}
    for key, value in _leaves(values, ""):
        if key in flat:
            top.fail(f"{key} is given twice", key)
        flat[key] = value
    return flat


def nested(flat: Mapping[str, Any], top: Table) -> dict[str, Any]:
    """The reverse of `flattened`."""
    root: dict[str, Any] = {}
    for key, value in sorted(flat.items(), key=lambda item: item[0].count(".")):
        *path, last = key.split(".")
        table = root
        for part in path:
            table = table.setdefault(part, {})
            if not isinstance(table, dict):
                top.fail(f"{part} is {shown(table)}, but must be a table to hold {key}", part)
        table[last] = dict(value) if isinstance(value, Mapping) else value
    return root


def read_axes(top: Table) -> list[Axis]:
    sweep = top.value("sweep", {})
    if not isinstance(sweep, Mapping):
        top.refuse("sweep", "a table")
    return [
        _cases(given, top) if key == CASE else _plain_axis(key, given, top)
        for key, given in flattened(sweep, top).items()
    ]


def is_range(value: object) -> bool:
    return isinstance(value, Mapping) and bool({"from", "to"} & {str(k).lower() for k in value})


def _leaves(values: Mapping[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        name = f"{prefix}{key}".lower()
        if isinstance(value, Mapping) and value and not is_range(value):
            yield from _leaves(value, f"{name}.")
        else:
            yield name, value


def _plain_axis(key: str, given: object, top: Table) -> Axis:
    values = given
    if isinstance(given, Mapping) and is_range(given):
        is_time = key.endswith("delay_spread")
        ends = {name: in_seconds(end) if is_time else end for name, end in given.items()}
        values = _range(Table(ends, top.origin, f"sweep.{key}."))
    # A table belongs in a case, where it gets a name.
    if not (isinstance(values, list) and values) or any(isinstance(v, Mapping) for v in values):
        top.fail(
            f"sweep.{key} is {shown(given)}, but must be a list of numbers or words, or a range "
            "such as { from = 0, to = 20, step = 2 }; [[sweep.case]] varies anything else",
            f"sweep.{key}",
        )
    labels = _labels(values)
    return _axis(key, [(label, {key: v}) for label, v in zip(labels, values, strict=True)], top)


def _labels(values: list[Any]) -> list[Value]:
    """An object goes by its name if that tells it from the others, and else by its number."""
    names = [getattr(value, "__name__", getattr(value, "name", None)) for value in values]
    labels: list[Value] = []
    for number, (value, name) in enumerate(zip(values, names, strict=True), 1):
        if isinstance(value, str | int | float):
            labels.append(in_seconds(in_hertz(value)))
        elif isinstance(name, str) and name != "<lambda>" and names.count(name) == 1:
            labels.append(name)
        else:
            labels.append(f"#{number}")
    return labels


def _range(table: Table) -> list[float]:
    first, last, step = table.number("from"), table.number("to"), table.number("step", 1)
    table.finish()
    if step == 0 or not 0 <= (last - first) / step < MOST_POINTS:
        table.refuse(
            "step", f"such that it leads from {first:g} to {last:g} in under {MOST_POINTS} steps"
        )
    count = math.floor((last - first) / step + 1e-9) + 1
    # Rounded, so that three steps of 0.1 give 0.3.
    digits = 10 - math.floor(math.log10(abs(step)))
    values = (round(first + n * step, digits) for n in range(count))
    return [int(value) if is_number(value) and value.is_integer() else value for value in values]


def _cases(given: object, top: Table) -> Axis:
    if not (isinstance(given, list) and given and all(isinstance(c, Mapping) for c in given)):
        top.fail(
            "sweep.case must be a list of tables: start each with [[sweep.case]]", "sweep.case"
        )
    cases: list[tuple[Value, dict[str, Any]]] = []
    for case in given:
        changes = flattened(case, top)
        name = changes.pop("name", None)
        if not (isinstance(name, str) and name):
            top.fail("each [[sweep.case]] needs a name in quotes")
        cases.append((name, changes))
    return _axis(CASE, cases, top)


def _axis(key: str, entries: list[tuple[Value, dict[str, Any]]], top: Table) -> Axis:
    changes = {}
    for value, change in entries:
        if value in changes:
            top.fail(f"sweep.{key} has {value!r} twice", f"sweep.{key}")
        changes[value] = change
    return Axis(key, changes)
