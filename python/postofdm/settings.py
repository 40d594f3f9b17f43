# SPDX-License-Identifier: GPL-3.0-or-later
"""Checked reading of the text that users type, and of the settings in it."""

import codecs
import difflib
import json
import math
import os
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NoReturn

LARGEST_TEXT_BYTES = 64 * 2**20
MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
PREFIXED_NUMBER = re.compile(r"([+-]?\d+(?:[.,]\d+)?) ?([kMG])(?:Hz|S/s|[sS]ps)?")

_files_read: ContextVar[list[str]] = ContextVar("files_read")


@contextmanager
def files_read() -> Iterator[list[str]]:
    """Lists the text files that the block reads, with those that they name in turn."""
    token = _files_read.set([])
    try:
        yield _files_read.get()
    finally:
        _files_read.reset(token)


def user_path(name: str | os.PathLike[str]) -> Path:
    """With ~ expanded. Path.expanduser would raise an error for a name such as ~taps.csv."""
    if "\0" in os.fspath(name):
        raise ValueError(f"{name!r} cannot be the name of a file")
    return Path(os.path.expanduser(name))  # noqa: PTH111


def read_text(path: Path) -> str:
    _files_read.get([]).append(str(path))
    try:
        with path.open("rb") as file:
            return decode_text(file.read(LARGEST_TEXT_BYTES + 1), str(path))
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None


def decode_text(data: bytes, origin: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Lines come to end in LF."""
    if len(data) > LARGEST_TEXT_BYTES:
        raise ValueError(f"{origin} is larger than {LARGEST_TEXT_BYTES // 2**20} MiB")
    if data.startswith(
        (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"MATLAB 5.0", b"MATLAB 7.3", b"{\\rtf")
    ):
        raise ValueError(
            f"{origin}, line 1: not text, but a program's own format; save it as plain text or CSV"
        )
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{origin}, line {line}: not UTF-8 text; save the file as UTF-8") from None
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero half of its first ASCII character.
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def parse_json(text: str, origin: str) -> Any:
    """Unlike json.loads, this refuses a key that is given twice with different values."""

    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in items:
            if values.setdefault(key, value) is not value and values[key] != value:
                raise KeyError(key)
        return values

    try:
        return json.loads(text.strip("\ufeff\x1a\0"), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ValueError(
            f"{origin}, {place}: {error.msg.lower()}, so it is not valid JSON"
        ) from None
    except KeyError as error:
        raise ValueError(f"{origin}: {error.args[0]} is given twice") from None
    except (ValueError, RecursionError):
        raise ValueError(
            f"{origin} is not valid JSON: a number is too long, or brackets too deep"
        ) from None


def suggestion(word: str, known: Collection[str]) -> str:
    """The end of an error message about an unknown word: the nearest known one, or all of them."""
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"known: {', '.join(known)}"


class Table:
    """A table of settings. Each getter checks one key; `finish` rejects the keys never asked for.

    Keys and choices may be in any letter case. A getter whose default is None requires its key.
    Errors are ValueErrors that start with `origin`, usually the file's name.

    Keys may name files relative to `folder`, or none at all if that is None. `files` lists those
    named so far, in nested tables too.
    """

    def __init__(
        self, values: object, origin: str, prefix: str = "", folder: Path | None = Path()
    ) -> None:
        self.origin = origin
        self.files: list[Path] = []
        self._folder = folder
        self._prefix = prefix
        if not isinstance(values, Mapping):
            self.fail(f"{prefix.rstrip('.') or 'the content'} is {values!r}, but must be a table")
        self._values: dict[str, Any] = {}
        self._known: list[str] = []
        for key, value in values.items():
            name = str(key).lower()
            if name in self._values:
                self.fail(f"{prefix}{name} is given twice")
            self._values[name] = value

    def fail(self, message: str) -> NoReturn:
        raise ValueError(f"{self.origin}: {message}")

    def refuse(self, key: str, allowed: str) -> NoReturn:
        given = self._values.get(key)
        value = textwrap.shorten(repr(given)[:1000], 200, placeholder=" ...")
        if isinstance(given, str) and re.match("a (whole )?number", allowed):
            allowed += ", with no quotes, prefix or unit"
        self.fail(f"{self._prefix}{key} is {value}, but must be {allowed}")

    def has(self, key: str) -> bool:
        if key not in self._known:
            self._known.append(key)
        return key in self._values

    def value(self, key: str, default: Any = None) -> Any:
        """The key's value, unchecked."""
        if self.has(key):
            return self._values[key]
        if default is None:
            typed = difflib.get_close_matches(key, self._values.keys() - self._known, n=1)
            hint = f"; is '{typed[0]}' a misspelling of it?" if typed else ""
            self.fail(f"{self._prefix}{key} is missing{hint}")
        return default

    def number(
        self, key: str, default: float | None = None, low: float = -math.inf, high: float = math.inf
    ) -> float:
        """Also takes 7.68M or 2.4 GHz. `integer` does not, as a size of 2k could be 2048."""
        value = self.value(key, default)
        match = PREFIXED_NUMBER.fullmatch(value) if isinstance(value, str) else None
        if match and not ("," in match[1] and MAYBE_THOUSANDS.fullmatch(match[1])):
            value = float(f"{match[1].replace(',', '.')}e{3 + 3 * 'kMG'.index(match[2])}")
        if not (is_number(value) and low <= value <= high):
            self.refuse(key, f"a number{_limits(low, high)}")
        return float(value)

    def integer(
        self, key: str, default: int | None = None, low: float = -math.inf, high: float = math.inf
    ) -> int:
        value = self.value(key, default)
        if not (is_number(value) and value == int(value) and low <= value <= high):
            self.refuse(key, f"a whole number{_limits(low, high)}")
        return int(value)

    def flag(self, key: str, default: bool | None = None) -> bool:
        value = self.value(key, default)
        if not isinstance(value, bool):
            self.refuse(key, "true or false")
        return value

    def text(self, key: str, default: str | None = None) -> str:
        value = self.value(key, default)
        if not isinstance(value, str):
            self.refuse(key, "text in quotes")
        return value

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        value = str(self.value(key, default)).strip().lower()
        if value not in choices:
            self.refuse(key, f"one of {', '.join(choices)}")
        return value

    def path(self, key: str) -> Path:
        if self._folder is None:
            self.refuse(key, "written out here, and not the name of a file")
        self.files.append(self._folder / user_path(self.text(key)))
        return self.files[-1]

    def table(self, key: str) -> "Table":
        """A nested table, empty if it is absent. Call its own `finish` too."""
        nested = Table(self.value(key, {}), self.origin, f"{self._prefix}{key}.", self._folder)
        nested.files = self.files
        return nested

    def format_version(self, newest: int) -> int:
        """The `format` key, which may be left out and must not be newer than this release."""
        version = self.integer("format", 1, low=1)
        if version > newest:
            self.fail(f"its format is {version}, but this release reads up to {newest}; upgrade")
        return version

    def finish(self) -> None:
        for key in self._values:
            if key not in self._known:
                self.fail(f"unknown key {self._prefix}{key}; {suggestion(key, self._known)}")


def is_number(value: object) -> bool:
    """Whether `value` is a finite int or float, and not a boolean."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _limits(low: float, high: float) -> str:
    if high < math.inf:
        return f" from {low:.10g} to {high:.10g}" if low > -math.inf else f" up to {high:.10g}"
    return f" of at least {low:.10g}" if low > -math.inf else ""
