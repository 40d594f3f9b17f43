# SPDX-License-Identifier: GPL-3.0-or-later
"""Picking entries of a list by their name, or by the start of it."""

from collections.abc import Mapping
from typing import TypeVar

from ..settings import suggestion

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
    raise ValueError(f"unknown {noun} '{name}'; {suggestion(name, known)}")
