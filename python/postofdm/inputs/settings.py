# SPDX-License-Identifier: GPL-3.0-or-later
"""Checked reading of the settings that users type."""

import difflib
import math
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NoReturn

from .errors import InputError, shown
from .text_files import user_path

MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DIGITS = r"([+-]?\d+(?:[.,]\d+)?) ?"
_FREQUENCY = re.compile(rf"{_DIGITS}(?=[a-zA-Z])([kMG]?)(?:Hz|S/s|[sS]ps)?")
_TIME = re.compile(rf"{_DIGITS}([pnu\u00b5\u03bcm]?)s")
_EXPONENTS = {"p": -12, "n": -9, "m": -3, "": 0, "k": 3, "M": 6, "G": 9} | dict.fromkeys(
    "u\u00b5\u03bc", -6
)
QUANTITY = re.compile(f"(?:{_FREQUENCY.pattern}|{_TIME.pattern})")
# A profile, its waveform, its pulse and the design of that pulse each have a name of their own.
_RELATED = {
    "fbmc": ("oqam",),
    "oqam": ("fbmc",),
    "cpofdm": ("ofdm",),
    "hermite": ("bfdm", "pulse-shaped"),
    "bfdm": ("hermite", "pulse-shaped"),
    "pops": ("pulse-shaped",),
    "fmt": ("pulse-shaped",),
}


def related_name(word: str, known: Collection[str]) -> str | None:
    """What `word` is called among `known`, such as the waveform oqam for the profile fbmc-osb."""
    kin = (names for start, names in _RELATED.items() if bare_word(word).startswith(start))
    return next((name for name in next(kin, ()) if name in known), None)


def suggestion(word: str, known: Collection[str]) -> str:
    """The end of an error message about an unknown word: the nearest known one, or all of them."""
    if related := related_name(word, known):
        return f"here that is called '{related}'"
    longer = [name for name in known if name.endswith(f"_{word.lower()}")]
    nearest = longer or difflib.get_close_matches(word.lower(), known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"known: {', '.join(known)}"


def right_place(key: str, places: Collection[str]) -> str | None:
    """Of the dotted keys in `places`, the first that ends most like the misplaced `key`."""
    parts = key.split(".")
    endings = ("." + ".".join(parts[first:]) for first in range(len(parts)))
    found = (place for ending in endings for place in places if f".{place}".endswith(ending))
    return None if key in places else next(found, None)


def in_hertz(value: Any) -> Any:
    """The number that text such as 7.68M or 2.4 GHz stands for. Anything else stays as it is."""
    return _scaled(_FREQUENCY, value)


def in_seconds(value: Any) -> Any:
    """The number that text such as 300ns stands for. Anything else stays as it is."""
    return _scaled(_TIME, value)


def _scaled(pattern: re.Pattern[str], value: Any) -> Any:
    match = pattern.fullmatch(value) if isinstance(value, str) else None
    if not match or ("," in match[1] and MAYBE_THOUSANDS.fullmatch(match[1])):
        return value
    return float(f"{match[1].replace(',', '.')}e{_EXPONENTS[match[2]]}")


def bare_word(word: str) -> str:
    """What the spellings of one choice have in common, such as those of 16-QAM and 16qam."""
    return re.sub(r"[-_\s]", "", word.lower())


class Table:
    """A table of settings. Each getter checks one key; `finish` rejects the keys never asked for.

    Keys and choices may be in any letter case. A getter whose default is None requires its key.
    Errors are InputErrors that start with `origin`, usually the file's name.

    Keys may name files relative to `folder`, or none at all if that is None. `places` are the
    dotted keys of the whole document, by which a key in the wrong table is told the right one.
    """

    def __init__(
        self,
        values: object,
        origin: str,
        prefix: str = "",
        folder: Path | None = Path(),
        places: Collection[str] = (),
    ) -> None:
        self.origin = origin
        self.folder = folder
        self.prefix = prefix
        self._places = places
        if not isinstance(values, Mapping):
            subject = prefix.rstrip(".")
            cause = f"{subject or 'the content'} is {shown(values)}, but must be a table"
            raise InputError(cause, subject or None, origin)
        self._values: dict[str, Any] = {}
        self._known: list[str] = []
        for key, value in values.items():
            name = str(key).lower()
            if name in self._values:
                self.fail(f"{prefix}{name} is given twice", name)
            self._values[name] = value

    def fail(self, message: str, key: str | None = None) -> NoReturn:
        """`key` is the one of this table that is at fault, if there is one."""
        raise InputError(message, key and self.prefix + key, self.origin)

    def pass_on(self, error: InputError, key: str | None = None) -> NoReturn:
        """Fails with an error that this table's values led to. `key` names the one that did."""
        is_ours = error.origin == self.origin and error.line is None
        cause = error.cause if is_ours else str(error)
        if key is not None:
            key = self.prefix + key
            raise InputError(f"{key}: {cause}", key, self.origin) from error
        raise InputError(cause, None if error.line else error.key, self.origin) from error

    def refuse(self, key: str, allowed: str) -> NoReturn:
        given = self._values.get(key)
        if isinstance(given, str) and re.match("a (whole )?number", allowed):
            allowed += ", with no quotes, prefix or unit"
        self.fail(f"{self.prefix}{key} is {shown(given)}, but must be {allowed}", key)

    def given(self) -> list[str]:
        """The keys that the table holds."""
        return list(self._values)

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
            self.fail(f"{self.prefix}{key} is missing{hint}")
        return default

    def number(
        self, key: str, default: float | None = None, low: float = -math.inf, high: float = math.inf
    ) -> float:
        """Also takes 7.68M or 2.4 GHz. `integer` does not, as a size of 2k could be 2048."""
        value = in_hertz(self.value(key, default))
        if not (is_number(value) and low <= value <= high):
            self.refuse(key, f"a number{_limits(low, high)}")
        return float(value)

    def seconds(self, key: str, default: float | None, high: float) -> float:
        value = in_seconds(self.value(key, default))
        if not (is_number(value) and 0 <= value <= high):
            self.refuse(key, f"in seconds, such as 300e-9 or 300ns, from 0 to {high:g}")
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
        typed = bare_word(str(self.value(key, default)))
        for choice in choices:
            if bare_word(choice) == typed:
                return choice
        related = related_name(typed, choices)
        hint = f"; here that is called '{related}'" if related else ""
        self.refuse(key, f"one of {', '.join(choices)}{hint}")

    def path(self, key: str) -> Path:
        if self.folder is None:
            self.refuse(key, "written out here, and not the name of a file")
        return self.folder / user_path(self.text(key))

    def table(self, key: str) -> "Table":
        """A nested table, empty if it is absent. Call its own `finish` too."""
        prefix = f"{self.prefix}{key}."
        return Table(self.value(key, {}), self.origin, prefix, self.folder, self._places)

    def format_version(self, newest: int) -> int:
        """The `format` key, which may be left out and must not be newer than this release."""
        version = self.integer("format", 1, low=1)
        if version > newest:
            self.fail(
                f"its format is {version}, but this release reads up to {newest}; upgrade", "format"
            )
        return version

    def knows(self, key: str) -> bool:
        """Whether a getter has asked for the key."""
        return key in self._known

    def finish(self) -> None:
        for key, value in self._values.items():
            if self.knows(key):
                continue
            dotted = _first_leaf(self.prefix + key, value)
            misspelt = dotted != self.prefix + key and difflib.get_close_matches(
                key, self._known, 1, 0.75
            )
            if not misspelt and (place := right_place(dotted, self._places)):
                above = "" if "." in place else ", above the first [table]"
                self.fail(f"unknown key {dotted}; did you mean '{place}'{above}?", key)
            self.fail(f"unknown key {self.prefix}{key}; {suggestion(key, self._known)}", key)


def _first_leaf(key: str, value: object) -> str:
    while isinstance(value, Mapping) and value:
        inner, value = next(iter(value.items()))
        key = f"{key}.{inner}".lower()
    return key


def is_number(value: object) -> bool:
    """Whether `value` is a finite int or float, and not a boolean."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _limits(low: float, high: float) -> str:
    if high < math.inf:
        return f" from {low:.10g} to {high:.10g}" if low > -math.inf else f" up to {high:.10g}"
    return f" of at least {low:.10g}" if low > -math.inf else ""
