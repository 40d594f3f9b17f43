# SPDX-License-Identifier: GPL-3.0-or-later
"""Parsers forget where a key stood. This puts its line back into an error about it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

KeyLines = list[tuple[str, int]]
"""Each key, dotted and in lower case, with its line."""


@contextmanager
def lines_named(path: Path, find_keys: Callable[[], KeyLines]) -> Iterator[None]:
    """Turns an error "PATH: KEY is ..." into "PATH, line N: KEY is ..."."""
    try:
        yield
    except ValueError as error:
        cause = str(error).removeprefix(f"{path}: ")
        if cause != str(error) and (line := _line_of(cause, find_keys())):
            raise ValueError(f"{path}, line {line}: {cause}") from None
        raise


def json_keys(text: str) -> KeyLines:
    """The keys that are indented least, which are those of the outermost object."""
    matches = (re.match(r'([\s{]*)"(\w+)"\s*:', line) for line in text.split("\n"))
    found = [(len(m[1]), m[2].lower(), line) for line, m in enumerate(matches, 1) if m]
    least = min((indent for indent, _, _ in found), default=0)
    return [(key, line) for indent, key, line in found if indent == least]


def _line_of(cause: str, keys: KeyLines) -> int | None:
    """The line of the key that a message starts with, if only one line can be meant."""
    for subject in re.finditer(r"(?:^|: )(?:unknown key )?([\w.-]+)(?![\w.-]| is missing)", cause):
        name = subject[1].lower()
        # A sweep or a profile within a scenario puts its own name before the key.
        for pattern in (
            rf"{re.escape(name)}$",
            rf"(.*\.)?{re.escape(name)}$",
            rf"{re.escape(name)}\.",
        ):
            if found := [line for key, line in keys if re.match(pattern, key)]:
                return found[-1] if len(found) == 1 or "twice" in cause else None
        if found := [line for key, line in keys if name.startswith(f"{key}.")]:
            return found[-1]
    return None
