# SPDX-License-Identifier: GPL-3.0-or-later
"""Parsers forget where a key stood. This puts its line back into an error about it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

KeyLines = list[tuple[str, int]]
"""Each key, dotted and in lower case, with its line."""


@contextmanager
def lines_named(path: Path, find_keys: Callable[[], KeyLines]) -> Iterator[None]:
    """Gives an InputError about one of the file's keys that key's line."""
    try:
        yield
    except InputError as error:
        lacks_line = error.origin == str(path) and error.line is None
        if lacks_line and error.key and (line := _line_of(error.key.lower(), find_keys())):
            raise InputError(error.cause, error.key, error.origin, line) from error.__cause__
        raise


def json_keys(text: str) -> KeyLines:
    """The keys that are indented least, which are those of the outermost object."""
    matches = (re.match(r'([\s{]*)"(\w+)"\s*:', line) for line in text.split("\n"))
    found = [(len(m[1]), m[2].lower(), line) for line, m in enumerate(matches, 1) if m]
    least = min((indent for indent, _, _ in found), default=0)
    return [(key, line) for indent, key, line in found if indent == least]


def _line_of(name: str, keys: KeyLines) -> int | None:
    """The key's line, if only one can be meant. Of a key that is given twice, it is the later."""
    if exact := [line for key, line in keys if key == name]:
        return exact[-1]
    # A sweep or a profile within a scenario puts its own name before the key.
    within = [line for key, line in keys if key.endswith(f".{name}")]
    if found := within or [line for key, line in keys if key.startswith(f"{name}.")]:
        return found[0] if len(found) == 1 else None
    # An inline table has one line for all its keys.
    return next((line for key, line in reversed(keys) if name.startswith(f"{key}.")), None)
