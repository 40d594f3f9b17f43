# SPDX-License-Identifier: GPL-3.0-or-later
"""The profiles that a scenario compares, and its changes to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import profiles
from ..inputs.errors import InputError, shown
from ..inputs.settings import Table
from ..inputs.text_files import user_path
from ..profiles import Profile
from ..profiles.pulse import PULSE_PARAMETERS
from ..pulses import PulsePair
from .simulation import described
from .sweep import flattened

PREFIX = "profile."


@dataclass(frozen=True)
class _Entry:
    base: Profile
    changes: dict[str, Any]


class Lineup:
    """The key `profiles`. An entry's own changes override [profile], and swept ones both."""

    def __init__(self, top: Table) -> None:
        self._top = top
        given = top.value("profiles", [profiles.DEFAULT])
        given = [given] if isinstance(given, str | Profile | PulsePair) else given
        if not (isinstance(given, list) and given):
            top.refuse("profiles", 'a list such as ["fbmc", "ofdm"]')
        self._entries: dict[str, _Entry] = {}
        for number, item in enumerate(given, 1):
            entry = self._read(item, number)
            name = entry.changes.get("name", entry.base.name)
            if not isinstance(name, str) or name in self._entries:
                top.fail(
                    f"each of profiles needs a name of its own, in quotes, unlike {shown(name)}",
                    "profiles",
                )
            self._entries[name] = entry
        self._made: dict[str, Profile] = {}

    @property
    def names(self) -> list[str]:
        return list(self._entries)

    def profile(self, name: str, shared: Mapping[str, Any], swept: Mapping[str, Any]) -> Profile:
        """`shared` and `swept` are a scenario's dotted keys, of which `profile.…` count here."""
        entry = self._entries[name]
        changes = self._meant(entry, shared) | entry.changes | self._meant(entry, swept)
        key = repr((name, described(changes)))
        if key not in self._made:
            try:
                self._made[key] = entry.base.replace(changes, self._top.folder)
            except InputError as error:
                self._top.pass_on(error)
        return self._made[key]

    def _meant(self, entry: _Entry, keys: Mapping[str, Any]) -> dict[str, Any]:
        """Leaves out what only the other waveforms have, so that a baseline can stay as it is."""
        known = {key for other in self._entries.values() for key in _waveform_keys(other)}
        foreign = known - _waveform_keys(entry)
        changes = {k.removeprefix(PREFIX): v for k, v in keys.items() if k.startswith(PREFIX)}
        return {key: value for key, value in changes.items() if key not in foreign}

    def _read(self, item: object, number: int) -> _Entry:
        named: dict[str, Any] = {"name": f"pulse {number}"}
        if isinstance(item, PulsePair):
            return _Entry(profiles.load(profiles.DEFAULT).with_pulse(item), named)
        if isinstance(item, list):
            return _Entry(profiles.load(profiles.DEFAULT), named | {"waveform.pulse": item})
        changes = flattened(item, self._top) if isinstance(item, Mapping) else {"base": item}
        base = changes.pop("base", None)
        if not isinstance(base, str | Profile):
            self._top.fail(
                f"profiles has {shown(item)}, but each must be a name, a file, or a table such as "
                '{ base = "fbmc", name = "FS", waveform.receiver = "fs" }',
                "profiles",
            )
        try:
            return _Entry(load_profile(base, self._top), changes)
        except InputError as error:
            self._top.pass_on(error, "profiles")


def load_profile(profile: str | Profile, table: Table) -> Profile:
    """A built-in profile, or a file relative to the scenario's folder."""
    if table.folder and isinstance(profile, str) and profile.lower() not in profiles.names():
        path = table.folder / user_path(profile)
        if path.is_file() or path.suffix:
            return profiles.load(path)
    return profiles.load(profile)


def _waveform_keys(entry: _Entry) -> set[str]:
    keys = list(entry.base.waveform.to_dict())
    return {f"waveform.{key}" for key in keys + PULSE_PARAMETERS * ("pulse" in keys)}
