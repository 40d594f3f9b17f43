# SPDX-License-Identifier: GPL-3.0-or-later
"""The waveforms and channels that have a name."""

import functools
import re
import warnings
from collections.abc import Callable
from importlib import metadata
from typing import Any

from ..inputs.errors import InputError, shown
from ..inputs.settings import bare_word
from .waveform import Waveform

ENTRY_POINTS = "postofdm.plugins"

_waveforms: dict[str, type[Waveform]] = {}
_channels: dict[str, Callable[..., Any]] = {}
_reserved: dict[str, set[str]] = {"waveform": set(), "channel": set()}


def register_waveform(name: str, waveform: type[Waveform] | None = None) -> Any:
    """Makes `name` a waveform and a profile. Without the class, this is its decorator."""
    if waveform is None:
        return functools.partial(register_waveform, name)
    if not (isinstance(waveform, type) and issubclass(waveform, Waveform)):
        raise InputError(f"the waveform is {shown(waveform)}, but must be a subclass of Waveform")
    _waveforms[_checked(name, "waveform")] = waveform
    return waveform


def register_channel(name: str, function: Callable[..., Any] | None = None) -> Any:
    """Makes `name` a channel. Without the function, this is its decorator.

    The function takes samples and returns samples. If it has the parameters `sample_rate` or `rng`,
    it gets those. Further ones need defaults, and become keys of the channel.
    """
    if function is None:
        return functools.partial(register_channel, name)
    if not callable(function):
        raise InputError(f"the channel is {shown(function)}, but must be a function")
    _channels[_checked(name, "channel")] = function
    return function


def waveform_names() -> list[str]:
    _load_packages()
    return list(_waveforms)


def channel_names() -> list[str]:
    _load_packages()
    return list(_channels)


def find_waveform(name: str) -> tuple[str, type[Waveform]] | None:
    """With the name as it was registered."""
    found = _spelling(name, waveform_names())
    return None if found is None else (found, _waveforms[found])


def find_channel(name: str) -> tuple[str, Callable[..., Any]] | None:
    found = _spelling(name, channel_names())
    return None if found is None else (found, _channels[found])


def reserve(kind: str, names: list[str]) -> None:
    """Keeps users from taking the names of built-in ones."""
    _reserved[kind].update(map(bare_word, names))


def _spelling(name: str, known: list[str]) -> str | None:
    return next((each for each in known if bare_word(each) == bare_word(name)), None)


def _checked(name: str, kind: str) -> str:
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)):
        raise InputError(f"the name is {shown(name)}, but must be a word such as 'my-{kind}'")
    if bare_word(name) in _reserved[kind]:
        raise InputError(f"the name {name} is a built-in one; choose another for your {kind}")
    return name.lower()


_has_loaded_packages = False


def _load_packages() -> None:
    """All of them at once, so that no name in a file decides what is imported."""
    global _has_loaded_packages
    if _has_loaded_packages:
        return
    _has_loaded_packages = True
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        try:
            entry.load()
        except Exception as error:
            warnings.warn(f"the plug-in {entry.name} did not load: {error!r}", stacklevel=2)
