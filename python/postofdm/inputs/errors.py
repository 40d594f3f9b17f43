# SPDX-License-Identifier: GPL-3.0-or-later
"""The error that a user can mend, with its place."""

import reprlib
from typing import Any


class InputError(ValueError):
    """Bad input. Any other exception is a fault of this module, or of a plug-in.

    `key` is the dotted key or the parameter at fault, `origin` the file or table that held it, and
    `line` its line there. Each is None if unknown.
    """

    def __init__(
        self,
        cause: str,
        key: str | None = None,
        origin: str | None = None,
        line: int | None = None,
    ) -> None:
        place = f"{origin}, line {line}" if line else origin
        super().__init__(cause if origin is None else f"{place}: {cause}")
        self.cause, self.key, self.origin, self.line = cause, key, origin, line


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxstring = self.maxother = 200
        self.maxlevel = 3

    def repr_ndarray(self, value: Any, level: int) -> str:
        return f"an array of shape {value.shape}"


def shown(value: object) -> str:
    """A value for a message: as Python writes it, but with long lists and arrays cut short."""
    text = _Brief().repr(value)
    return text if len(text) <= 200 else f"{text[:196]} ..."
