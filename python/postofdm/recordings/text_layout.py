# SPDX-License-Identifier: GPL-3.0-or-later
"""How a text lays out its samples, learnt from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.settings import MAYBE_THOUSANDS
from ..inputs.tables import TYPOGRAPHY
from .contents import stated_rate
from .headings import RATE_NAME, part_named, rate_from

MOST_COLUMNS = 64
_SEPARATORS = (";", "\t", "|", ",", None)
_SAMPLED_ROWS = 200
_COMMENT = re.compile(r"(?:#(?!n/a|\w++/?0?[!?])|%|//).*")
_QUOTED_DECIMAL = re.compile(r'"([+-]?\d++),(\d++(?:e[+-]?\d++)?)"')
_IMAGINARY = re.compile(r"(?<=[\d.])\*?[ij]\b")
_SPACED_SIGN = re.compile(r" ([+-]) (?=[\d.,e+-]{1,40}j)")
_ACCOUNTANTS_MINUS = re.compile(r"\((\d++\.?\d*+)\)")
_GAP = re.compile(r"|n/?a|null|#.*|\D*+\d*+\.\d++\D*+")
_BRACKETS = str.maketrans("()[]{}\"'", " " * 8, "\0")
_STATED_RATE = re.compile(
    rf"\b({RATE_NAME.pattern})(?: ?[(\[]([kmg]?)(?:hz|s/s|sps)[)\]])?[\s\"=:,;]{{1,40}}"
    r"(\d{1,20}(?:[.,]\d{1,20})?(?:e[+-]?\d{1,3})?) ?([kmg]?)(?:hz|s/s|sps)?\b",
    re.IGNORECASE | re.ASCII,
)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_TIME = re.compile(r"(?:t|time)(?:[\W_]+([mu\u00b5n]?)s(?:ec\w*)?\W*)?")
_PER_SECOND = {"": 1, "m": 1e3, "u": 1e6, "\u00b5": 1e6, "n": 1e9}
_POLAR = re.compile(r"\b(?:phase|angle|arg)(?![a-z])", re.IGNORECASE)
_ADVICE = "give I and Q as two columns, headed I and Q if there are others"


@dataclass(frozen=True)
class Layout:
    first_line: int
    """Of the samples, counted from 0."""
    separator: str | None
    width: int
    columns: tuple[int, ...]
    """Those that are read: I then Q for each channel, or its one column of complex numbers."""
    is_complex: bool
    sample_rate: float | None
    warnings: tuple[str, ...]

    @property
    def channels(self) -> int:
        return len(self.columns) if self.is_complex else max(1, len(self.columns) // 2)


def plain(text: str, separator: str | None) -> str:
    """The same lines without comments and brackets, and with numbers as Python spells them."""
    text = (text.replace("\x1a", "") if text.isascii() else text.translate(TYPOGRAPHY)).lower()
    if any(mark in text for mark in "#%/"):
        text = _COMMENT.sub("", text)
    if '"' in text:
        text = _QUOTED_DECIMAL.sub(r"\1.\2", text)
    if "(" in text:
        text = _ACCOUNTANTS_MINUS.sub(r"-\1", text)
    text = text.translate(_BRACKETS).replace("+-", "-").replace("+ -", "- ")
    if "i" in text or "j" in text:
        text = _SPACED_SIGN.sub(r"\1", _IMAGINARY.sub("j", text))
    return text if separator == "," else text.replace(",", ".")


def cells_of(line: str, separator: str | None) -> list[str]:
    """Of a line that is `plain`."""
    return [cell.strip() for cell in line.rstrip(" \t;,|").split(separator)]


def number(cell: str) -> complex | None:
    try:
        return complex(cell) if cell != "j" else None
    except ValueError:
        return None


def find_layout(head: str, label: str) -> Layout:
    """The samples are the rows whose kind is the most frequent among the last lines of `head`."""
    lines = head.split("\n")
    separator, kind = _row_kind(lines)
    if not any(kind):
        raise InputError(f"{label} is text, but has no rows of numbers; {_ADVICE}")
    cells = [cells_of(line, separator) for line in plain(head, separator).split("\n")]
    numbered = [index for index, row in enumerate(cells) if _kind(row) == kind]
    first = numbered[0]
    while first and len(cells[first - 1]) == len(kind) and _is_spoilt(cells[first - 1]):
        first -= 1

    def fail(cause: str) -> NoReturn:
        raise InputError(f"{label}, line {first + 1}: {cause}")

    if len(kind) > MOST_COLUMNS:
        fail(f"it has {len(kind)} columns; transpose the table, to {_ADVICE}")
    if grouped := _grouped_thousands([lines[index] for index in numbered], separator):
        fail(f"{grouped!r} may have a mark that groups thousands; write the numbers without it")
    values = np.array([[number(cell) or 0 for cell in cells[i]] for i in numbered], complex)
    header = _header(lines[:first], separator, len(kind))
    numeric = [column for column, is_number in enumerate(kind) if is_number]
    counting = [column for column in numeric if len(numeric) > 1 and _rises(values[:, column])]
    rest = [column for column in numeric if column not in counting]
    columns = [c for c in rest if any("j" in cells[index][c] for index in numbered)]
    is_complex = bool(columns)
    columns = columns or _named_columns(header, rest)
    if not columns:
        if any(_POLAR.search(name.replace("_", " ")) for name in header):
            fail(f"the columns seem to be a magnitude and a phase; {_ADVICE}")
        if not rest or (len(rest) % 2 and len(kind) > 1):
            fail(f"it is unclear which columns hold the samples; {_ADVICE}")
        columns = rest
    warnings = [
        f"{label}: column {column + 1}{f' ({header[column]:.60})' if header else ''} was not read"
        for column in rest
        if column not in columns
    ]
    if len(kind) == 1 and not is_complex:
        warnings.append(f"{label} has one column of real numbers, read as I and Q in turn")
    rate = _stated_rate("\n".join(lines[:first]))
    for column in counting:
        rate = rate or _rate_of_times(values[:, column].real, header[column] if header else "t")
    return Layout(first, separator, len(kind), tuple(columns), is_complex, rate, tuple(warnings))


def _kind(cells: list[str]) -> tuple[bool, ...]:
    return tuple(number(cell) is not None for cell in cells)


def _is_spoilt(cells: list[str]) -> bool:
    """A row of samples with a gap, and neither a setting with its name nor pandas' header."""
    words = [cell for cell in cells if number(cell) is None]
    is_header = cells == ["", *map(str, range(len(cells) - 1))]
    return len(words) < len(cells) and not is_header and all(map(_GAP.fullmatch, words))


def _row_kind(lines: list[str]) -> tuple[str | None, tuple[bool, ...]]:
    """The separator that makes the most of the rows, and which of their cells are numbers."""
    sampled = "\n".join([line for line in lines if re.search(r"\d", line)][-_SAMPLED_ROWS:])
    best: tuple[str | None, tuple[bool, ...]] = None, ()
    best_rank = (False, False, 0)
    for separator in _SEPARATORS:
        rows = [cells_of(line, separator) for line in plain(sampled, separator).split("\n")]
        kinds = Counter(kind for kind in map(_kind, rows[::-1]) if any(kind))
        for kind, count in kinds.most_common(1):
            rank = (2 * count > len(rows), all(kind), sum(kind))
            if rank > best_rank:
                best, best_rank = (separator, kind), rank
    return best


def _grouped_thousands(lines: list[str], separator: str | None) -> str | None:
    """A number such as 1,234, if all others with a mark look the same and some have none."""
    pattern = r'"[^"]*"|[^,"]+' if separator == "," else r"[^\s;|]+"
    cells = [cell.strip(' "') for line in lines for cell in re.findall(pattern, line)]
    marked = [cell for cell in cells if re.search(r"\d[.,]\d", cell)]
    is_mixed = 0 < len(marked) < len(cells) and any(re.fullmatch(r"-?\d{3}", c) for c in cells)
    return marked[0] if is_mixed and all(map(MAYBE_THOUSANDS.fullmatch, marked)) else None


def _header(above: list[str], separator: str | None, width: int) -> list[str]:
    """The names of the columns, which may be in a comment, or above a row of units."""
    candidates = []
    for line in [line for line in above if re.search(r"[^\W\d]", line)][:-3:-1]:
        text = line.translate(TYPOGRAPHY).lstrip("#%/ ").rstrip(" \t;,|")
        if separator is None:
            names = re.findall(r"[^\s,]+(?: [(\[][^)\]]{0,20}[)\]])?", text)
        else:
            names = text.split(separator)
        if len(names) == width:
            candidates.append([name.strip("\"' ") for name in names])
    candidates.sort(key=lambda names: not any(map(part_named, names)))
    return candidates[0] if candidates else []


def _named_columns(header: list[str], columns: list[int]) -> list[int]:
    parts = {part: column for column in columns if header and (part := part_named(header[column]))}
    stems = [stem for stem, part in parts if part == 0 and (stem, 1) in parts]
    return [parts[stem, part] for stem in stems for part in (0, 1)]


def _rises(values: NDArray[np.complex128]) -> bool:
    """As an index or a time does. A signal that only begins rises in too few steps."""
    with np.errstate(all="ignore"):
        steps = np.diff(values.real)
        return len(steps) > 7 and bool(np.all(steps >= 0) and np.sum(steps > 0) > 7)


def _stated_rate(text: str) -> float | None:
    if not (found := _STATED_RATE.search(text)):
        return None
    value = float(found[3].replace(",", ".")) * _PREFIXES[(found[2] or found[4]).lower()]
    return rate_from(found[1], value)


def _rate_of_times(times: NDArray[np.float64], name: str) -> float | None:
    """Only if the steps are even, and so have not been rounded away."""
    if not (heading := _TIME.fullmatch(name[:40].lower())):
        return None
    with np.errstate(all="ignore"):
        step = (times[-1] - times[0]) / (len(times) - 1)
        if not np.allclose(np.diff(times), step, rtol=0.02, atol=0):
            return None
        # Without a unit, whole numbers count samples.
        if heading[1] is None and not step < 1e-3:
            return None
        return stated_rate(float(f"{_PER_SECOND[heading[1] or ''] / step:.6g}"))
