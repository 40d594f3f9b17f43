# SPDX-License-Identifier: GPL-3.0-or-later
"""A scenario, checked and spread out into the points of its sweep."""

import hashlib
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..channels import FrontEnd, ImpulseResponse, Interference, Measured, Propagation
from ..channels.channel import keys_for
from ..inputs.errors import InputError
from ..inputs.settings import Table, right_place, suggestion
from ..inputs.text_files import user_path
from ..inputs.toml_files import opened_toml
from ..profiles import Profile
from ..profiles.profile import KEYS as PROFILE_KEYS
from ..system import installation
from ..system.version import __version__
from . import noise
from .kinds import KINDS
from .lineup import PREFIX, Lineup
from .simulation import Simulation, code_digests, described
from .stopping import Stopping
from .sweep import MOST_POINTS, Axis, Value, flattened, is_range, nested, read_axes

FORMAT_VERSION = 1
PROFILE = "profile"
_UNSWEPT = ("format", "name", "description", "kind", "profiles", "sweep")
_CHANNELS = ("channel", "neighbour.channel")
_PLACES = (
    *_UNSWEPT,
    *noise.LABELS,
    "seed",
    "measure",
    *(f"stop.{key}" for key in ("trials", *(field.name for field in fields(Stopping)))),
    *(
        f"channel.{field.name}"
        for part in (Propagation, Measured, FrontEnd, Interference)
        for field in fields(part)
    ),
)
_PROFILE_PLACES = tuple(PREFIX + key for key in PROFILE_KEYS)


@dataclass(frozen=True)
class Point:
    """`values` has the profile's name under "profile", and each swept key's value."""

    values: dict[str, Value]
    simulation: Simulation
    seed: int
    stopping: Stopping

    @cached_property
    def settings(self) -> dict[str, Any]:
        """All that decides the outcome of each trial."""
        return self.simulation.to_dict() | {"seed": self.seed}

    @cached_property
    def digest(self) -> str:
        parts = [__version__, self.settings, *code_digests(self.simulation)]
        text = json.dumps(parts, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Scenario:
    """`axes` are the sweep's, in its order. `profiles` is empty for a kind that uses none."""

    name: str
    description: str
    profiles: list[str]
    axes: list[Axis]
    points: list[Point]
    source: dict[str, Any]

    def warnings(self) -> list[str]:
        """Those of all points, each once."""
        texts = (text for point in self.points for text in point.simulation.warnings())
        return list(dict.fromkeys(texts))


ScenarioSpec = str | os.PathLike[str] | Mapping[str, Any] | Scenario


def load(scenario: ScenarioSpec) -> Scenario:
    """A scenario from a TOML file, an example's name, or a dictionary. Every point is checked.

    In a dictionary, a profile may be a Profile, a PulsePair or OQAM taps, and a channel may be a
    Channel, a function or an impulse response.
    """
    if isinstance(scenario, Scenario):
        return scenario
    if isinstance(scenario, Mapping):
        return _read(_plain(scenario), "scenario", "scenario", Path())
    path = _located(user_path(scenario))
    with opened_toml(path) as values:
        return _read(values, str(path), path.stem, path.parent)


def _located(path: Path) -> Path:
    """A file of the user's comes before an example of the same name."""
    if not re.fullmatch(r"[\w-]{1,100}", str(path)) or (path.exists() and not path.is_dir()):
        return path
    examples, name = installation.scenarios(), path.name.lower().replace("_", "-")
    if name in examples:
        return examples[name]
    if not path.is_dir():
        hint = suggestion(name, examples)
        raise InputError(f"cannot read {path}: there is no such file or example; {hint}")
    return path


def _plain(value: Any, place: str = "") -> Any:
    """Python's ranges, tuples and arrays as the lists that TOML would give."""
    if isinstance(value, Mapping):
        given = {key: item for key, item in value.items() if item is not None}
        return {key: _plain(item, f"{place}.{key}".lower()) for key, item in given.items()}
    is_numbers = isinstance(value, np.ndarray) and value.dtype.kind in "iufc"
    if is_numbers and place.endswith((".channel", ".impulse_response")):
        return ImpulseResponse(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | range):
        return [_plain(item, place) for item in value]
    return value


def _read(source: dict[str, Any], origin: str, name: str, folder: Path) -> Scenario:
    top = Table(source, origin, folder=folder)
    if not source:
        top.fail("it is empty; name at least the profiles, a channel or a sweep")
    top.format_version(FORMAT_VERSION)
    kind = KINDS[top.choice("kind", KINDS, "link")]
    axes = read_axes(top)
    shared = flattened({k: v for k, v in source.items() if str(k).lower() not in _UNSWEPT}, top)
    _check_keys(top, shared, axes)
    for key in ("profiles", PROFILE):
        if top.has(key) and not kind.uses_profiles:
            top.fail(f"{key} does not apply to the kind {kind.kind}", key)
    lineup = Lineup(top) if kind.uses_profiles else None
    names = lineup.names if lineup else []

    count = max(1, len(names)) * math.prod(len(axis.changes) for axis in axes)
    if count > MOST_POINTS:
        top.fail(f"the sweep has {count} points, but must have at most {MOST_POINTS}")
    points = []
    # The first axis varies fastest, so that the points of a curve follow each other.
    for *backwards, profile_name in _combinations(axes, names):
        chosen = list(zip(axes, reversed(backwards), strict=True))
        swept = {key: item for axis, value in chosen for key, item in axis.changes[value].items()}
        values: dict[str, Value] = {PROFILE: profile_name} if lineup else {}
        values |= {axis.key: value for axis, value in chosen}
        profile = lineup.profile(profile_name, shared, swept) if lineup else None
        points.append(_point(kind, values, _spelt_out(shared) | _spelt_out(swept), profile, top))
    title, description = top.text("name", name), top.text("description", "")
    return Scenario(title, description, names, axes, points, described(source))


def _combinations(axes: list[Axis], names: list[str]) -> list[tuple[Any, ...]]:
    """Each as the axes' values from last to first, and then the profile."""
    curves = product(*(axis.values for axis in reversed(axes[1:])), names or [""])
    along: list[tuple[Value, ...]] = [(value,) for value in axes[0].values] if axes else [()]
    return [(*others, *x, name) for *others, name in curves for x in along]


def _spelt_out(keys: Mapping[str, Any]) -> dict[str, Any]:
    """channel = "eva" is short for its name, so that a sweep can add other keys of the channel."""
    spelt = {}
    for key, value in keys.items():
        settings = keys_for(value) if key in _CHANNELS else None
        if settings is None:
            spelt[key] = value
        else:
            spelt |= {f"{key}.{inner}": item for inner, item in settings.items()}
    return spelt


def _check_keys(top: Table, shared: Mapping[str, Any], axes: list[Axis]) -> None:
    """Explains the slips that the kinds' own errors would leave puzzling."""
    owners: dict[str, str] = {}
    for axis in axes:
        for key in {key for changes in axis.changes.values() for key in changes}:
            if key.partition(".")[0] in (*_UNSWEPT, PROFILE) and not key.startswith(PREFIX):
                top.fail(f"{key} cannot be swept; all of the top-level profiles are compared", key)
            if owners.setdefault(key, axis.key) != axis.key:
                top.fail(f"{key} is swept twice, by sweep.{owners[key]} and sweep.{axis.key}", key)
    if shared.get(PROFILE, {}) != {}:
        top.fail(
            'profile must be a table of changes; to choose some, write profiles = ["fbmc"]', PROFILE
        )
    for key, value in shared.items():
        if is_range(value) or (key in noise.LABELS and isinstance(value, list)):
            top.fail(f"{key} has several values here; move it to the table [sweep]", key)


def _point(
    kind: type[Simulation],
    values: dict[str, Value],
    keys: Mapping[str, Any],
    profile: Profile | None,
    top: Table,
) -> Point:
    places = _PLACES + _PROFILE_PLACES * kind.uses_profiles
    table = Table(nested(keys, top), top.origin, folder=top.folder, places=places)
    # Read already, but a misspelling of one should be told so.
    for key in _UNSWEPT + (PROFILE,) * kind.uses_profiles:
        table.has(key)
    seed = table.integer("seed", 0, 0, 2**63 - 1)
    stopping = Stopping.read(table.table("stop"))
    try:
        simulation = kind.read(table, profile)
    except InputError as error:
        top.pass_on(error)
    for key in values:
        if not table.knows(key.partition(".")[0]) and (place := right_place(key, places)):
            top.fail(f"unknown key sweep.{key}; did you mean 'sweep.{place}'?", f"sweep.{key}")
    table.finish()
    return Point(values, simulation, seed, stopping)
