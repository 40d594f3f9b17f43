# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as text, read piece by piece."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.text_files import encoding_of, with_line_feeds
from .byte_source import ByteSource, Pieces
from .contents import Contents, Warn
from .sample_formats import CF64
from .text_layout import MOST_COLUMNS, Layout, cells_of, find_layout, number, plain

_HEAD_BYTES = 2**17
_LONGEST_LINE = 2**16
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1b-\x1f\x7f]")
# Between the complex numbers of a row, which end in i, j or a bracket.
_BETWEEN = re.compile(r"(?<=[\d.][ij)]|[ij]\))[,;\t ]++(?=[-+(\d.])")


def matches(start: bytes) -> bool:
    """Quiet 8-bit samples can all be letters, but never with lines or spaced numbers among them."""
    text = _decoder(start).decode(start)
    if _CONTROL.search(text.rstrip("\0")) or not re.search(r"[0-9A-Za-z]", text):
        return False
    is_numbers = re.fullmatch(r"[-+\d.eEij()\[\],;\s]+", text) and re.search(
        r"\d[,; \t]|[ij)]", text
    )
    is_ascii = len(text.encode("ascii", "ignore")) > 0.7 * len(text)
    return is_ascii and bool(is_numbers or re.search(r'[\n\r]|^\s*\{\s*"', text))


def read(source: ByteSource) -> Contents:
    start = source.peek(_HEAD_BYTES)
    head = with_line_feeds(_decoder(start).decode(start))
    if re.match(r'\s*\{\s*"', head):
        kind = "SigMF metadata" if '"core:' in head else "JSON"
        raise InputError(
            f"{source.label} is {kind}, and not samples; SigMF needs both NAME.sigmf-meta and "
            "NAME.sigmf-data"
        )
    is_row = any(len(_BETWEEN.findall(line)) > MOST_COLUMNS for line in head.split("\n"))
    head = _BETWEEN.sub("\n", head) if is_row else head
    if len(start) == _HEAD_BYTES:
        head = head.rpartition("\n")[0] if len(head.rpartition("\n")[2]) < 2**12 else head
    layout = find_layout(head, source.label)

    def pieces(warn: Warn) -> Pieces:
        source.seek(0)
        rows = _Rows(layout)
        for text in _whole_lines(source.pieces(), _decoder(start), is_row):
            yield None if text is None else rows.convert(text).tobytes()
        if rows.first_bad:
            line, content = rows.first_bad
            others = f", nor are {rows.bad - 1} later lines" * (rows.bad > 1)
            warn(
                f"{source.label}, {'entry' if is_row else 'line'} {line}: {content!r:.60} is not a "
                f"row of samples{others}; a row with some numbers counts as 0, and any other is "
                "left out"
            )

    return Contents(
        CF64,
        pieces,
        None,
        source.can_seek,
        layout.sample_rate,
        layout.channels,
        is_converted=True,
        warnings=layout.warnings,
    )


def _decoder(start: bytes) -> codecs.IncrementalDecoder:
    """Only titles can hold letters of a code page, so those need not come out right."""
    return codecs.getincrementaldecoder(encoding_of(start))("replace")


def _whole_lines(
    pieces: Iterable[bytes | None], decoder: codecs.IncrementalDecoder, is_row: bool
) -> Iterator[str | None]:
    """The text, cut at ends of lines. Those ends are left out."""
    rest = ""
    for piece in pieces:
        if piece is None:
            yield None
            continue
        text = rest + decoder.decode(piece)
        # A carriage return may be half of a line's end.
        returns = "\r" * min(2, len(text) - len(text.rstrip("\r")))
        text = with_line_feeds(text.removesuffix(returns))
        text, end, rest = (_BETWEEN.sub("\n", text) if is_row else text).rpartition("\n")
        if end:
            yield text
        if len(rest) > _LONGEST_LINE:
            raise EOFError(f"a line is longer than {_LONGEST_LINE} characters")
        rest += returns
    yield with_line_feeds(rest)


class _Rows:
    """Turns lines into values, and counts those that are no samples."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._type = np.dtype("<c16" if layout.is_complex else "<f8")
        self._lines = 0
        self.bad = 0
        self.first_bad: tuple[int, str] | None = None

    def convert(self, text: str) -> NDArray[Any]:
        layout = self._layout
        lines = plain(text, layout.separator).split("\n")
        skipped = min(len(lines), max(0, layout.first_line - self._lines))
        first, self._lines = self._lines + skipped + 1, self._lines + len(lines)
        lines = lines[skipped:]
        if not any(map(str.strip, lines)):
            return np.empty(0, self._type)
        with suppress(ValueError):
            return self._all_at_once(lines)
        rows = (self._row(first + index, line) for index, line in enumerate(lines))
        values = np.array([row for row in rows if row], complex)
        return (values if layout.is_complex else values.real).astype(self._type)

    def _all_at_once(self, lines: list[str]) -> NDArray[Any]:
        """Many times faster than row by row, but it takes only regular rows."""
        layout, separator = self._layout, self._layout.separator
        if separator is None:
            values = np.loadtxt(lines, self._type, None, ndmin=2)
            if values.shape[1] == layout.width:
                return values[:, layout.columns]
        else:
            values = np.loadtxt(lines, self._type, None, separator, usecols=layout.columns, ndmin=2)
            # Each row may end in a separator.
            if "".join(lines).count(separator) / len(values) in (layout.width - 1, layout.width):
                return values
        raise InputError("the rows differ in length")

    def _row(self, line: int, text: str) -> list[complex] | None:
        layout = self._layout
        cells = cells_of(text, layout.separator)
        if not any(cells):
            return None
        found = [number(cells[column]) for column in layout.columns if column < len(cells)]
        values = [value for value in found if value is not None]
        is_whole = len(values) == len(layout.columns) and len(cells) <= layout.width
        if is_whole and (layout.is_complex or not any(value.imag for value in values)):
            return values
        self.bad += 1
        self.first_bad = self.first_bad or (line, text.strip())
        # A sample that is left out would shift all later ones.
        return [0j] * len(layout.columns) if values else None
