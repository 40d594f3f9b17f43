# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles: the one description of a link, for the commands, the blocks and the simulator."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..bindings.link import BURST_RMS
from ..inputs.errors import InputError, shown
from ..inputs.settings import Table, suggestion
from ..inputs.text_files import is_file_name, user_path
from ..inputs.toml_files import opened_toml
from ..plugins import registry
from .checks import Check, examine
from .profile import Profile, changed_keys, read_profile
from .reach import USUAL_PPM, for_carrier, slowed_down

__all__ = [
    "BURST_RMS",
    "DEFAULT",
    "USUAL_PPM",
    "Check",
    "Profile",
    "ProfileSpec",
    "check",
    "for_carrier",
    "from_dict",
    "load",
    "names",
    "slowed_down",
]

DEFAULT = "fbmc"
ProfileSpec = str | os.PathLike[str] | Mapping[str, object] | Profile

_BUILT_IN = Path(__file__).parent
_MOST_BASES = 16


def names() -> list[str]:
    """The built-in profiles, the default first."""
    found = (path.stem for path in _BUILT_IN.glob("*.toml"))
    return sorted(found, key=lambda name: (name != DEFAULT, name))


registry.reserve("waveform", names())


def load(profile: ProfileSpec) -> Profile:
    """A profile from a built-in or registered name, a TOML file, or a dictionary of its keys."""
    if isinstance(profile, Profile):
        return profile
    if isinstance(profile, Mapping):
        return from_dict(profile)
    if not isinstance(profile, str | os.PathLike):
        raise InputError(f"profile is {shown(profile)}, but must be a name, a file or a Profile")
    return _registered(profile) or _read_file(_locate(profile), ())


def check(profile: ProfileSpec) -> list[Check]:
    """Tries a profile's waveform step by step, and tells what is wrong with it."""
    return examine(lambda: load(profile))


def from_dict(
    values: object, origin: str = "profile", name: str = "custom", folder: Path | None = Path()
) -> Profile:
    """Checks a profile's keys. `origin` starts any error; `name` stands in for a missing one.

    Files of taps, of points and of a base are looked for in `folder`. None refuses them, for a
    profile from a stranger.
    """
    return _read(values, origin, name, folder, ())


def _registered(name: object) -> Profile | None:
    """The profile that has a registered waveform's name."""
    if not isinstance(name, str) or name.lower() in names():
        return None
    if (found := registry.find_waveform(name)) is None:
        return None
    name, kind = found
    description = (kind.__doc__ or "").strip().partition("\n")[0]
    values: dict[str, Any] = {"description": description, "waveform": {"name": name}}
    for key, value in kind.profile.items():
        table, _, inner = key.rpartition(".")
        (values.setdefault(table, {}) if table else values)[inner] = value
    return read_profile(values, f"profile {name}", name)


def _locate(profile: str | os.PathLike[str]) -> Path:
    if isinstance(profile, str) and profile.lower() in names():
        return _BUILT_IN / f"{profile.lower()}.toml"
    path = user_path(profile)
    if not path.is_file() and not path.suffix and len(path.parts) < 2:
        known = names() + registry.waveform_names()
        raise InputError(f"there is no profile '{profile}'; {suggestion(str(profile), known)}")
    return path


def _read_file(path: Path, derived: tuple[str, ...]) -> Profile:
    """`derived` are the files that led here by their `base`."""
    if os.path.realpath(path) in derived or len(derived) > _MOST_BASES:
        raise InputError(f"{path} is its own base, or lies more than {_MOST_BASES} bases deep")
    with opened_toml(path) as values:
        return _read(values, str(path), path.stem, path.parent, (*derived, os.path.realpath(path)))


def _read(
    values: object, origin: str, name: str, folder: Path | None, derived: tuple[str, ...]
) -> Profile:
    top = Table(values, origin, folder=folder)
    if not top.has("base"):
        return read_profile(values, origin, name, folder)
    given = top.text("base")
    is_named = given.lower() in names() or registry.find_waveform(given)
    path = None if is_named else top.path("base")
    if path and not (path.is_file() or is_file_name(given)):
        top.fail(f"base: there is no profile '{given}'; {suggestion(given, names())}", "base")
    try:
        base = _read_file(path, derived) if path else load(given)
    except InputError as error:
        top.pass_on(error, "base")
    changes: dict[str, object] = {"name": name, "description": ""}
    for key in (key for key in top.given() if key != "base"):
        if isinstance(top.value(key), Mapping):
            table = top.table(key)
            changes |= {f"{key}.{inner}": table.value(inner) for inner in table.given()}
        else:
            changes[key] = top.value(key)
    return read_profile(changed_keys(base, changes), origin, name, folder)
