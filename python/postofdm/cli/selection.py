# SPDX-License-Identifier: GPL-3.0-or-later
"""Listing benchmarks and experiments, and picking them by their name or the start of it."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from .terminal import Outcome, Terminal

Entry = TypeVar("Entry")


def select(known: Mapping[str, Entry], name: str | None, noun: str) -> list[Entry]:
    """The entry called `name`, or else all that start with it. No name means all."""
    if name is None:
        return list(known.values())
    name = name.lower()
    if name in known:
        return [known[name]]
    if group := [entry for key, entry in known.items() if key.startswith(name)]:
        return group
    raise InputError(f"unknown {noun} '{name}'; {suggestion(name, known)}")


def listing(terminal: Terminal, entries: Sequence[Any], noun: str) -> Outcome:
    """The answer to --list."""
    listed = [{"name": entry.name, "description": entry.description} for entry in entries]
    terminal.show_table([noun, "description"], (list(each.values()) for each in listed))
    return Outcome({f"{noun}s": listed})
