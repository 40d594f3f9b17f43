# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers with units, as people type them."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable

# For each unit that takes SI prefixes: its spellings, the prefixes' exponents, and examples.
_PREFIXED = {
    # Nothing here is in millihertz, so 915mhz can only mean one thing.
    "Hz": ("Hz|S/s|sps", {"k": 3, "K": 3, "m": 6, "M": 6, "g": 9, "G": 9}, "2.4G, 20k or 70"),
    "s": ("s", {"p": -12, "n": -9, "u": -6, "\u00b5": -6, "\u03bc": -6, "m": -3}, "2 or 300ns"),
}


def parse_quantity(text: str, unit: str) -> float:
    """A number, with or without an SI prefix and its unit: 300e-9, 300n, 300ns."""
    spellings, prefixes, examples = _PREFIXED.get(unit, (unit, {}, "3 or 0.5"))
    pattern = rf"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?(.??)(?i:{spellings})?"
    match = re.fullmatch(pattern, text.strip())
    if not match or match[2] not in ("", *prefixes):
        raise ArgumentTypeError(f"{text!r} is not a number such as {examples}")
    # Rounding makes 2.4G exactly 2.4e9, as a radio's list of rates needs.
    value = float(f"{float(match[1]) * 10.0 ** prefixes.get(match[2], 0):.15g}")
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is too large")
    return value


def quantity(unit: str) -> Callable[[str], float]:
    """The argparse type of a number in this unit."""
    return lambda text: parse_quantity(text, unit)


def positive_quantity(unit: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if (value := parse_quantity(text, unit)) <= 0:
            raise ArgumentTypeError(f"it is {text!r}, but must be above 0")
        return value

    return parse
