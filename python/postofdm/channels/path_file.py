# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's table of paths: a column of delays and a column of powers, with units in the header."""

import re
from pathlib import Path

import numpy as np

from ..inputs.tables import NumberTable, read_table

MOST_PATHS = 4096
LONGEST_DELAY = 0.1
POWER_LIMIT_DB = 300.0

_SECONDS = {
    **dict.fromkeys(("s", "sec", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e3),
    **dict.fromkeys(("us", "\u00b5s", "usec", "microseconds"), 1e6),
    **dict.fromkeys(("ns", "nsec", "nanoseconds"), 1e9),
    **dict.fromkeys(("ps", "psec", "picoseconds"), 1e12),
}
DELAY_WORDS = {"delay", "delays", "tau", "time", *_SECONDS}
_AMPLITUDES = {"amplitude", "amplitudes", "magnitude", "magnitudes", "gain", "gains"}
_NEITHER = {"phase", "phases", "angle", "deg", "degrees", "rad", "doppler", "hz"}
_ADVICE = "name the units in a header, such as: delay_ns, power_db"


def read_paths(path: Path) -> tuple[list[float], list[float]]:
    """The delays in seconds and the powers in dB."""
    table = read_table(path, least_columns=2, most_rows=MOST_PATHS)
    words = header_words(table)
    delay = _column(words, DELAY_WORDS)
    power = _column(words, {"power", "powers", "db", "dbm", "linear"})
    if table.width == 2 and (delay is None or power is None):
        delay, power = (1, 0) if delay == 1 or power == 0 else (0, 1)
    if delay is None or power is None or delay == power:
        table.fail(0, f"it is unclear which columns hold the delay and the power; {_ADVICE}")
    for column in (delay, power):
        if words[column] & _NEITHER:
            table.fail(0, f"{table.header[column]!r} is neither a delay nor a power; {_ADVICE}")
    table.report_ignored((delay, power), "delays and powers")
    return read_delays(table, delay, words[delay]), _powers_db(table, power, words[power])


def header_words(table: NumberTable) -> list[set[str]]:
    """The words in each column's name, in lower case."""
    return [
        set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower()))
        for name in table.header
    ] or [set() for _ in range(table.width)]


def _column(words: list[set[str]], wanted: set[str]) -> int | None:
    """The one column whose name has the most of the wanted words."""
    counts = [len(name & wanted) for name in words]
    return counts.index(max(counts)) if counts.count(max(counts)) == 1 else None


def read_delays(table: NumberTable, column: int, words: set[str]) -> list[float]:
    per_second = next((_SECONDS[word] for word in sorted(words) if word in _SECONDS), 1.0)
    # The micro sign of a code page other than Windows-1252.
    garbled = any(re.fullmatch("[^a-z\u00b5]+s", word) for word in words)
    if garbled or words & {"samples", "sample", "normalized", "normalised"}:
        table.fail(0, f"{table.header[column]!r} must be a time in s, ms, us, ns or ps")
    delays = table.real_column(column) / per_second
    for row in np.flatnonzero((delays < 0) | (delays > LONGEST_DELAY)):
        advice = "" if words & _SECONDS.keys() or delays[row] < 0 else f"; {_ADVICE}"
        allowed = f"from 0 to {LONGEST_DELAY} s{advice}"
        table.fail(row, f"the delay is {delays[row]:g} s, but must be {allowed}")
    return [float(delay) for delay in delays]


def _powers_db(table: NumberTable, column: int, words: set[str]) -> list[float]:
    powers = table.real_column(column)
    if words & _AMPLITUDES and not words & {"power", "powers", "db", "dbm"}:
        table.fail(0, f"{table.header[column]!r} may not be a power; give power_linear or power_db")
    if words & {"linear", "lin"}:
        for row in np.flatnonzero(powers < 0):
            table.fail(row, f"the linear power is {powers[row]:g}, but must not be negative")
        if not powers.any():
            table.fail(0, "every power is 0")
        powers = 10 * np.log10(np.maximum(powers / powers.max(), 10 ** (-POWER_LIMIT_DB / 10)))
    elif not words & {"db", "dbm"} and powers.min() >= 0 and np.ptp(powers) > 0:
        table.fail(0, "the powers could be linear or in dB; head them power_linear or power_db")
    for row in np.flatnonzero(abs(powers) > POWER_LIMIT_DB):
        table.fail(
            row, f"the power is {powers[row]:g} dB, but must be within {POWER_LIMIT_DB:g} dB"
        )
    return [float(power) for power in powers]
