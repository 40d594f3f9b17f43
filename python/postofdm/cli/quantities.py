# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers with units, as people type them."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError

_PREFIXES = {"": 0, "p": -12, "n": -9, "u": -6, "\u00b5": -6, "\u03bc": -6, "m": -3}
_PREFIXES |= {"k": 3, "K": 3, "M": 6, "G": 9}
# No radio works in millihertz, so 915mhz can only mean one thing.
_RADIO_PREFIXES = {"": 0, "k": 3, "K": 3, "m": 6, "M": 6, "g": 9, "G": 9}


def parse_quantity(text: str, unit: str) -> float:
    """A number, with or without an SI prefix and its unit: 300e-9, 300n, 300ns."""
    examples = {"Hz": "70 or 2.5k", "s": "300e-9 or 300ns"}.get(unit, "3 or 0.5")
    return _parse(text, unit, _PREFIXES if unit in ("Hz", "s") else {"": 0}, examples)


def parse_radio_hertz(text: str) -> float:
    """A carrier frequency or a sample rate: 2.4G, 915MHz, 915e6, 7.68MS/s."""
    value = _parse(text, "Hz|S/s|sps", _RADIO_PREFIXES, "2.4G, 915M or 915e6")
    if value <= 0:
        raise ArgumentTypeError(f"it is {text!r}, but must be above 0")
    return value


def allow_negative_values(parser: ArgumentParser) -> None:
    """Before Python 3.14, argparse takes values such as -20k and -1e5 for options."""
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def _parse(text: str, unit: str, prefixes: dict[str, int], examples: str) -> float:
    pattern = rf"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?(.??)(?i:{unit})?"
    match = re.fullmatch(pattern, text.strip())
    if not match or match[2] not in prefixes:
        raise ArgumentTypeError(f"{text!r} is not a number such as {examples}")
    exponent = prefixes[match[2]]
    # Rounding first makes 2.4G exactly 2.4e9, as a radio's list of rates needs.
    value = float(f"{float(match[1]) * 10.0**exponent:.15g}")
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is too large")
    return value
