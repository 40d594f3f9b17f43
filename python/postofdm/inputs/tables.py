# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of numbers as people type them and spreadsheets save them.

Cells may be separated by commas, semicolons, tabs, bars or spaces, and numbers may have a decimal
comma or be complex (1+2i). Titles, a header, comments and empty rows are understood. What could be
read in two ways is refused, with the file, the line and the cause. What is mended or left out is
reported with its line.
"""

import cmath
import csv
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from . import repairs
from .errors import InputError
from .settings import MAYBE_THOUSANDS
from .text_files import read_text, report_decimal_commas

MOST_ROWS = 2**18
MOST_NUMBERS = 2**19
LARGEST_TABLE_CHARACTERS = 2**24
EXCEL_CODE_PAGE = "cp1252"
_LONGEST_NUMBER = 200
# For titles and comments, beyond one empty line for each row. Lines
# are counted before they are understood, so a refusal is quick.
_SPARE_LINES = 1000

TYPOGRAPHY = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u03bc", "--   \u00b5", "\ufeff\x1a")
# The full-width forms that East Asian keyboards type.
TYPOGRAPHY |= {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x3000: 0x20}
_UNSIGNED = r"(?:\d++[.,]?\d*+|[.,]\d++)(?:e[+-]?\d+)?"
_NUMBER = re.compile(
    rf"[+-]?{_UNSIGNED}|(?:[+-]?{_UNSIGNED}[+-]|[+-])?{_UNSIGNED}[ij]|(?:[+-]?{_UNSIGNED})?[+-][ij]"
)
# Also a mistyped number, which must be reported and not skipped as a title.
_LIKE_A_NUMBER = re.compile(r"[+-]?(?:[.,]?\d[\d.,e+-]*[^\s\d]?[\d.]*|nan|inf|infinity)")
_SPACED_SIGN = re.compile(rf"(?<! ) ++([+-]) +(?={_UNSIGNED}[ij])", re.IGNORECASE)
_COMMENT = re.compile(r"(?:^|\s)(?:#(?![A-Z/0]{3,}[!?]|N/A)|%|//)")
# Above the data, these would pass for a title, and the table would silently lose its first row.
_SPOILT_NUMBER = re.compile(
    r"#?N/A|NA|null|#[A-Z/0]{3,}[!?]|(\w+ |\W*)\d*[.,]\d+\W*|\w+ -\d*[.,]\d+|\(\d+\)", re.IGNORECASE
)
_NUMBER_END = re.compile(r"[\dij](?:[\s;|]|,(?=\D|\d++[.,]))")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
# An array as MATLAB or Python source, such as h = [1 2 3]; or np.array([1, 2, 3]).
_ARRAY = re.compile(
    r"\A((?:[ \t]*(?:[#%].*)?\n)*+)"
    r"[ \t]*(?:\w+ *= *)?(?:[\w.]*array\()?\[([^\[\]]*)\]\)?'?;?\s*\Z"
)
_UNIT = re.compile(r"[(\[].*[)\]]|[mu\u00b5np]?s|[kmg]?hz|dbm?|linear|-?", re.IGNORECASE)
_FENCE = re.compile(r"```\w*")
_NO_CONTENT = re.compile(rf'"?sep=."?|{_FENCE.pattern}', re.IGNORECASE)

Row = tuple[int, list[str]]


def parse_number(text: str) -> complex:
    """A finite number such as -1.5, 2,5e-3, 1 + 2i or (1+2j). A comma is a decimal comma."""
    if not _NUMBER.fullmatch(plain := _plain(text)):
        raise InputError(f"{text!r:.60} is not a number" if text else "a cell is empty")
    value = complex(plain.replace(",", ".").replace("i", "j"))
    if not cmath.isfinite(value):
        raise InputError(f"{text!r} is too large")
    return value


@dataclass(frozen=True)
class NumberTable:
    """The rows of a file. Cells become numbers on demand, so other columns may hold labels."""

    path: Path
    header: tuple[str, ...]
    """The names of the columns, or nothing if the file gives none."""
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    """Each row's line in the file, counted from 1."""
    columns: tuple[int, ...]
    """Each column's place in the file, counted from 1. Empty columns are left out."""
    header_line: int
    """The header's line, or else the first row's."""

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def fail(self, row: int, cause: str) -> NoReturn:
        _fail(self.path, self.lines[row], cause)

    def report_ignored(self, used: Collection[int], what_counts: str) -> None:
        """Warn of each column but those `used`."""
        for column in (column for column in range(self.width) if column not in used):
            name = f" ({self.header[column]:.60})" if self.header and self.header[column] else ""
            ignored = f"column {self.columns[column]}{name} was ignored"
            repairs.report(self.path, self.header_line, f"{ignored}; only {what_counts} are read")

    def complex_column(self, column: int) -> NDArray[np.complex128]:
        values = np.empty(len(self.rows), np.complex128)
        for row, cells in enumerate(self.rows):
            try:
                values[row] = parse_number(cells[column])
            except InputError as error:
                self.fail(row, f"{error} (column {self.columns[column]})")
        return values

    def real_column(self, column: int) -> NDArray[np.float64]:
        values = self.complex_column(column)
        for row in np.flatnonzero(values.imag):
            self.fail(row, f"{self.rows[row][column]!r} is complex, but must be real")
        return values.real.copy()


def read_table(path: Path, least_columns: int = 1, most_rows: int = MOST_ROWS) -> NumberTable:
    """Read a table of at least one row, whose rows are equally long.

    `least_columns` also settles whether a lone "1,5" is one number or two.
    """
    typed = read_text(path, EXCEL_CODE_PAGE)
    lines, comments = _split_lines(path, typed, most_rows)
    if not any(re.search(r"\d", text) for _, text in lines):
        raise InputError(f"{path} holds no numbers")
    separator = _separator(path, lines, least_columns)
    rows = [(line, _cells(path, line, text, separator)) for line, text in lines]
    rows = [row for row in rows if row[1]]
    start = _first_data_row(path, rows)
    data = rows[start:]
    if len(data) > most_rows:
        _fail(path, data[most_rows][0], f"the table must have at most {most_rows} rows")
    _check_ends(path, rows, start)

    width = max(len(cells) for _, cells in data[:2])
    header_line, header = rows[start - 1] if start > 0 else (0, [])
    if separator is not None and len(header) > 1:
        width = len(header)
    # numpy and gnuplot write the header as a comment.
    above = [comment for comment in comments if comment[0] < data[0][0]]
    if above and len(header) != width:
        header_line, header = above[-1][0], _cells(path, *above[-1], separator)
    for line, cells in data:
        if len(cells) > width:
            _fail(path, line, f"it has {len(cells)} columns, but the table has {width}")
    if width < least_columns:
        _fail(path, data[0][0], f"it has {width} column(s), but {least_columns} are needed")
    _check_decimal_marks(path, data, separator)

    cells_by_row = [cells + [""] * (width - len(cells)) for _, cells in data]
    header = header if len(header) == width else []
    titles = [row for row in rows[:start] if not (header and row[0] == header_line)]
    if header and start > 1 and len(rows[start - 2][1]) == width and _are_units(header):
        header = [f"{name} {unit}" for name, unit in zip(rows[start - 2][1], header, strict=True)]
        titles = [row for row in titles if row is not rows[start - 2]]
    _report_repairs(path, typed, titles, data)
    columns = [
        i for i in range(width) if (header and header[i]) or any(row[i] for row in cells_by_row)
    ]
    return NumberTable(
        path,
        tuple(header[i] for i in columns if header),
        tuple(tuple(cells[i] for i in columns) for cells in cells_by_row),
        tuple(line for line, _ in data),
        tuple(i + 1 for i in columns),
        header_line if header else data[0][0],
    )


def _report_repairs(path: Path, typed: str, titles: list[Row], data: list[Row]) -> None:
    lines = typed.split("\n")
    left_out = [line for line, _ in titles]
    left_out += [line for line, text in enumerate(lines, 1) if _FENCE.fullmatch(text.strip())]
    for line in sorted(set(left_out)):
        title = f"{lines[line - 1].strip()!r:.60} is no row of the table, and was left out"
        repairs.report(path, line, f"{title}; start a title with #")
    numbers = ((line, cell) for line, cells in data for cell in cells if "," in cell)
    if commas := [(line, cell) for line, cell in numbers if _is_numeric(cell)]:
        report_decimal_commas(path, commas)
    contents = (_COMMENT.split(text)[0] for text in lines[data[0][0] - 1 :])
    if odd := [
        (line, text)
        for line, text in enumerate(contents, data[0][0])
        if not text.isascii() and text != text.translate(TYPOGRAPHY)
    ]:
        line, text = odd[0]
        repair = f"{text!r:.60} was read as {text.translate(TYPOGRAPHY)!r:.60}"
        repairs.report(path, line, repair, [later for later, _ in odd])


def _check_ends(path: Path, rows: list[Row], start: int) -> None:
    """Refuse a first row that is lost as a title, and a last one that only sums the others up."""
    line, above = rows[start - 1]
    if start and len(rows[start][1]) == 1 and _SPOILT_NUMBER.fullmatch(text := " ".join(above)):
        _fail(path, line, f"{text!r} is not a number; if it is a title, start it with #")
    line, last = rows[-1]
    if any(map(_SUMMARY.fullmatch, last)):
        _fail(path, line, "it sums up the rows above; remove it, or start it with #")


def _are_units(cells: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) for cell in cells)


def _fail(path: Path, line: int, cause: str) -> NoReturn:
    raise InputError(cause, origin=str(path), line=line)


def _plain(cell: str) -> str:
    if len(cell) > _LONGEST_NUMBER:
        return ""
    text = cell.translate(TYPOGRAPHY).strip().lower()
    if text.startswith("(") and text.endswith(")") and text[-2] in "ij":
        text = text[1:-1]
    return re.sub(r" *([+-]) *", r"\1", text).replace("+-", "-")


def _is_numeric(cell: str) -> bool:
    plain = _plain(cell)
    return bool(_NUMBER.fullmatch(plain) or _LIKE_A_NUMBER.fullmatch(plain))


def _split_lines(
    path: Path, whole: str, most_rows: int
) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The lines with content, and the lines that are comments, each with its number."""
    lines, comments = [], []
    if len(whole) > LARGEST_TABLE_CHARACTERS:
        raise InputError(f"{path} is larger than {LARGEST_TABLE_CHARACTERS // 2**20} MiB")
    if (count := whole.rstrip(",; \t\n").count("\n") + 1) > 2 * most_rows + _SPARE_LINES:
        raise InputError(f"{path} has {count} lines, but must have at most {most_rows} rows")
    if next(islice(_NUMBER_END.finditer(whole), MOST_NUMBERS, None), None):
        raise InputError(f"{path} holds more than {MOST_NUMBERS} numbers")
    whole = whole.translate(TYPOGRAPHY)
    if array := _ARRAY.match(whole):
        whole = array[1] + re.sub(r"(?:(,)|\.\.\.) *\n", r"\1 ", array[2])
    for line, text in enumerate(whole.split("\n"), 1):
        if "\0" in text:
            _fail(path, line, "not text; save the table as CSV")
        mark = _COMMENT.search(text)
        if mark and not text[: mark.start()].strip():
            comments.append((line, text[mark.end() :]))
        elif text.strip() and not _NO_CONTENT.fullmatch(text.strip()):
            # In a header, as in "Tap #", the mark starts no comment.
            ends_here = mark and re.search(r"\d", text[: mark.start()])
            content = text[: mark.start()] if mark and ends_here else text
            rows = content.split(";") if array else [content]
            lines += [(line, _SPACED_SIGN.sub(r"\1", row)) for row in rows if row.strip()]
    return lines, comments


def _separator(path: Path, lines: list[tuple[int, str]], least_columns: int) -> str | None:
    """What separates the cells, or None for spaces. Titles have no say in it."""
    with_digits = [row for row in lines if re.search(r"\d", row[1])]
    data = [row for row in with_digits if not re.search(r"[^\W\d]{2}", row[1])] or with_digits[-1:]
    texts = [re.sub(r'"[^"]*"', "q", text).strip(" ") for _, text in data]
    for mark in ";\t|":
        if any(mark in text.strip("\t") for text in texts):
            return mark
    words = [word for text in texts for word in text.split() if "," in word]
    if not words:
        return None
    if not all(re.search(r"\d,\d", word) and _NUMBER.fullmatch(_plain(word)) for word in words):
        return ","
    if any(len(text.split()) > 1 for text in texts):
        return None
    above = [text for line, text in lines if line < data[0][0]]
    if least_columns > 1 or (above and "," in above[-1]):
        return ","
    if len(words) < len(texts):
        return None
    _fail(
        path,
        data[0][0],
        f"{data[0][1]!r} could be one number or two; use decimal points, or a space after commas",
    )


def _cells(path: Path, line: int, text: str, separator: str | None) -> list[str]:
    if separator is None:
        # A unit in brackets belongs to the name before it.
        cells = re.findall(r'"[^"]*"|\S+(?: [(\[][^\d)\]]+[)\]])?', text)
    else:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
        except csv.Error as error:
            _fail(path, line, str(error))
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _first_data_row(path: Path, rows: list[Row]) -> int:
    for index, (_, cells) in enumerate(rows):
        filled = [cell for cell in cells if cell]
        following = rows[min(index + 1, len(rows) - 1)][1]
        # A row that starts with a label is data if it has a number where the next row has one.
        alike = len(cells) == len(following) and any(
            _is_numeric(cell) and _is_numeric(below)
            for cell, below in zip(cells, following, strict=True)
        )
        leads_numbers = _is_numeric(filled[0]) and any(map(_is_numeric, following))
        if alike or leads_numbers or all(map(_is_numeric, filled)):
            return index
    _fail(path, rows[-1][0], f"{' '.join(rows[-1][1])!r:.60} is not a row of numbers")


def _check_decimal_marks(path: Path, data: list[Row], separator: str | None) -> None:
    """Refuse numbers in which a point or a comma may be grouping thousands."""
    numbers = [(line, cell) for line, cells in data for cell in cells if _is_numeric(cell)]
    commas, points = ([entry for entry in numbers if mark in entry[1]] for mark in ",.")
    if commas and points:
        line, cell = min(commas, points, key=len)[0]
        _fail(path, line, f"{cell!r}: decimal points and commas are mixed; use one kind throughout")
    doubtful = commas or (points if separator == ";" else [])
    if doubtful and all(MAYBE_THOUSANDS.fullmatch(cell) for _, cell in doubtful):
        line, cell = doubtful[0]
        _fail(path, line, f"{cell!r} is ambiguous; write {re.sub('[.,]', '', cell)} or {cell}0")
