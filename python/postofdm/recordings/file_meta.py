# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's File Meta Sink: segments of samples, with headers between them or in a second file.

A header is a serialised PMT dictionary, and then one of tags. pmt's own parser allocates whatever
a file claims, so the few types of the first are read here. Headers are found by their look and not
by the length before them, which is 0 if the flowgraph was killed.
"""

import math
import re
import struct
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

from ..inputs.errors import InputError
from .byte_source import ByteSource, Pieces
from .contents import Contents, Warn, cut_short, remainder, runs_on, stated_rate
from .sample_formats import SampleFormat, format_named

DETACHED = ".hdr"
# By the block's gr_file_types. 4 is long long.
_FORMATS = {0: "cs8", 1: "cs16", 2: "cs32", 3: "cs32", 5: "cf32", 6: "cf64"}
_KEY = rb"\x07\x02\0(\x04(?:strt|size|type|cplx)|\x05bytes|\x07(?:version|rx_rate|rx_time))"
_NUMBERS = {b"\x03": ">i", b"\x04": ">d", b"\x0b": ">Q", b"\x0d": ">q"}
_NUMBER = rb"(?:\x03.{4}|[\x04\x0b\x0d].{8})"
# Older releases mark an entry as a pair, and not as a dictionary. A time is a tuple of two.
_ENTRY = re.compile(
    rb"[\x07\x09]%b([\0\x01]|%b|[\x0c\x07](?:\0\0\0\x02)?%b{2})" % (_KEY, _NUMBER, _NUMBER),
    re.DOTALL,
)
_ANY_KEY = re.compile(_KEY)
_FREQUENCY = re.compile(rb"\x02\0\x07rx_freq\x04(.{8})", re.DOTALL)
_END = b"\x06"
_LONGEST_HEADER = 256
_SEARCHED_TAG_BYTES = 2**12
_SCANNED_BYTES = 2**16


@dataclass(frozen=True)
class _Header:
    length: int
    """With its tags."""
    announced: int
    type: int
    item_bytes: int
    is_real: bool
    sample_rate: float | None


def matches(start: bytes) -> bool:
    return _ENTRY.match(start) is not None


def read_inline(source: ByteSource, given: SampleFormat | None) -> Contents:
    first = _first_header(source)
    start, sample_format = source.position, given or _format(first, source.label)

    def pieces(warn: Warn) -> Pieces:
        source.seek(start)
        return _segments(source, first, sample_format.sample_bytes, warn)

    return _described(Contents(sample_format, pieces, None, source.can_seek), first, source.label)


def read_detached(headers: ByteSource, source: ByteSource, given: SampleFormat | None) -> Contents:
    first, announced = _first_header(headers), 0
    changes = _Changes(headers.label, first)
    while header := _parse(headers.peek(_LONGEST_HEADER)):
        changes.note(header, headers)
        announced += header.announced
        list(headers.skip(header.length))
    warnings = changes.warnings()
    if source.size is not None and source.size < announced:
        warnings.append(cut_short(source.label, source.size, announced))
    elif source.size is not None and source.size > announced:
        warnings.append(runs_on(source.label, announced))
    contents = remainder(source, given or _format(first, headers.label))
    return _described(replace(contents, warnings=tuple(warnings)), first, headers.label)


def _parse(data: bytes, start: int = 0) -> _Header | None:
    values: dict[bytes, Any] = {}
    position = start
    while position - start < _LONGEST_HEADER and (entry := _ENTRY.match(data, position)):
        key, kind, value = entry[1][1:], entry[2][:1], entry[2][1:]
        values[key] = struct.unpack(_NUMBERS[kind], value)[0] if kind in _NUMBERS else kind == b"\0"
        position = entry.end()
    length, announced, kind_number = (values.get(key) for key in (b"strt", b"bytes", b"type"))
    if not (
        isinstance(length, int) and isinstance(announced, int) and isinstance(kind_number, int)
    ):
        return None
    if not data.startswith(_END, position) or length <= position - start or announced < 0:
        return None
    item_bytes = size if isinstance(size := values.get(b"size"), int) else 0
    # Integer I and Q have no other way into the block than as real numbers, but floats do.
    is_real = not values.get(b"cplx") and kind_number >= 5 and item_bytes == 4
    rate = stated_rate(values.get(b"rx_rate", 0))
    return _Header(length, announced, kind_number, item_bytes, is_real, rate)


def _first_header(source: ByteSource) -> _Header:
    header = _parse(source.peek(_LONGEST_HEADER))
    if header is None or (source.size is not None and header.length > source.size):
        raise InputError(f"{source.label} starts with a File Meta Sink's header that is damaged")
    return header


def _format(header: _Header, label: str) -> SampleFormat:
    if sample_format := format_named(_FORMATS.get(header.type, "")):
        return sample_format
    raise InputError(
        f"{label} has the File Meta Sink's type {header.type}, but must hold integers of 8 to 32 "
        "bits, or floats; if the header is wrong, give --format"
    )


def _described(contents: Contents, header: _Header, label: str) -> Contents:
    real = f"{label} is marked as real numbers, which were read as I and Q in turn"
    warnings = contents.warnings + (real,) * header.is_real
    return replace(contents, sample_rate=header.sample_rate, warnings=warnings)


def _segments(source: ByteSource, first: _Header, sample_bytes: int, warn: Warn) -> Pieces:
    changes, misfit = _Changes(source.label, first), None
    header: _Header | None = first
    # Real items come in any number, so a segment may end between I and Q.
    unit = math.gcd(sample_bytes, first.item_bytes)
    while header:
        changes.note(header, source)
        start = source.position + header.length
        yield from source.skip(header.length)
        announced, header = header.announced, (yield from _up_to_header(source, unit))
        found = source.position - start
        if found < announced:
            misfit = misfit or cut_short(source.label, max(found, 0), announced)
        elif found > announced:
            misfit = misfit or runs_on(source.label, announced)
    for warning in (*changes.warnings(), *filter(None, [misfit])):
        warn(warning)


def _up_to_header(source: ByteSource, unit: int) -> Generator[bytes | None, None, _Header | None]:
    """Gives whole units only, so that damage does not put later segments out of step."""
    wanted = 2 * _LONGEST_HEADER
    while True:
        yield from source.wait(wanted)
        data = source.peek(wanted)
        is_last = len(data) < wanted
        end = len(data) if is_last else len(data) - _LONGEST_HEADER
        for key in _ANY_KEY.finditer(data, 1):
            if key.start() <= end and (header := _parse(data, key.start() - 1)):
                samples = source.read(key.start() - 1)
                yield samples[: len(samples) - len(samples) % unit]
                return header
        if is_last:
            yield source.read(end)
            return None
        yield source.read(end - end % unit)
        wanted = min(4 * wanted, _SCANNED_BYTES)


class _Changes:
    """What differs between the segments, all of which are read as one stream."""

    def __init__(self, label: str, first: _Header) -> None:
        self._label = label
        self._first = first
        self._frequency: bytes | None = None
        self._changed: set[str] = set()

    def note(self, header: _Header, source: ByteSource) -> None:
        """`source` stands at `header`."""
        if header.sample_rate != self._first.sample_rate:
            self._changed.add("sample rate")
        if header.type != self._first.type:
            self._changed.add("type")
        if found := _FREQUENCY.search(source.peek(min(header.length, _SEARCHED_TAG_BYTES))):
            if self._frequency not in (None, found[1]):
                self._changed.add("frequency")
            self._frequency = found[1]

    def warnings(self) -> list[str]:
        return [
            f"{self._label}: its {what} changes between segments, but they are read as one"
            for what in sorted(self._changed)
        ]
