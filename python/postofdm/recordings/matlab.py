# SPDX-License-Identifier: GPL-3.0-or-later
"""The numeric variables of MATLAB's .mat files of version 4 and of versions 5 to 7.

scipy's reader takes a whole variable into memory. Here the real and the imaginary part, which lie
one after the other, are each read piece by piece.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..inputs.errors import InputError
from .arrays import (
    MOST_ARRAYS,
    Array,
    FileStream,
    PackedStream,
    Stream,
    Take,
    choose,
    side_by_side,
    stored_values,
)
from .contents import Contents

_HEADER_BYTES = 128
_ORDERS = {b"\0\x01IM": "<", b"\x01\0MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_STORED = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_CELL, _STRUCT = 1, 2
_CLASSES = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), 6))
_COMPLEX, _LOGICAL = 0x800, 0x200
_DEEPEST = 16
_LONGEST_NAMES = 2**20
_OLD_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_OLD_HEADER_BYTES = 20
_OLD_NAME = re.compile(rb"[A-Za-z_]\w*\0+")


class _Damage(EOFError):
    """The file is not as its format says."""


def matches(start: bytes) -> bool:
    is_new = start[124:_HEADER_BYTES] in _ORDERS and start[:4].isalpha()
    return is_new or _old_header(start) is not None


def read(file: io.FileIO, label: str, variable: str | None) -> Contents:
    start = FileStream(file).read(_HEADER_BYTES)
    if not matches(start):
        raise InputError(f"{label} is not a MATLAB file; for bare samples, give their --format")
    found = _old_variables(file) if _old_header(start) else _variables(file, _ORDERS[start[124:]])
    arrays: list[Array] = []
    damage: tuple[str, ...] = ()
    try:
        for count, array in enumerate(islice(found, MOST_ARRAYS + 1)):
            if count == MOST_ARRAYS:
                raise _Damage(f"it has more than {MOST_ARRAYS} variables, fields and cells")
            arrays += [array] if array else []
    except (_Damage, zlib.error) as error:
        damage = (f"{label} could not be read to its end: {error}",)
        if not any(array.size > 1 for array in arrays):
            raise InputError(damage[0]) from None
    contents = choose(arrays, label, variable)
    return replace(contents, warnings=damage + contents.warnings)


def _inflated(file: io.FileIO, start: int) -> Stream:
    """The content of a compressed variable."""
    stream, inflater = FileStream(file), zlib.decompressobj()
    stream.seek(start)

    def read(count: int) -> bytes:
        parts = []
        while count and not inflater.eof:
            packed = inflater.unconsumed_tail or stream.read(2**14)
            parts.append(inflater.decompress(packed, count))
            if not (packed or parts[-1]):
                break
            count -= len(parts[-1])
        return b"".join(parts)

    return PackedStream(read)


class _Elements:
    """Walks through tagged elements. `position` is that of the next."""

    def __init__(self, opener: Callable[[], Stream], order: str, position: int) -> None:
        self.opener = opener
        self.order = order
        self.position = position
        self.stream = opener()

    def tag(self) -> tuple[int, int, int]:
        """The next element's type, and the place and size of its data, where `stream` is left."""
        self.stream.seek(self.position)
        kind = self._word()
        # Up to four bytes share their eight with the tag.
        if kind >> 16:
            self.position += 8
            return kind & 0xFFFF, self.position - 4, min(kind >> 16, 4)
        start, size = self.position + 8, self._word()
        self.position = start + size + (0 if kind == _COMPRESSED else -size % 8)
        return kind, start, size

    def data(self) -> bytes:
        _, _, size = self.tag()
        if size > _LONGEST_NAMES or len(data := self.stream.read(size)) < size:
            raise _Damage("a variable's description is damaged or cut short")
        return data

    def numbers(self) -> tuple[int, ...]:
        data = self.data()
        if not 4 <= len(data) <= 256:
            raise _Damage("a variable's description is damaged")
        return struct.unpack_from(f"{self.order}{len(data) // 4}I", data)

    def _word(self) -> int:
        if len(data := self.stream.read(4)) < 4:
            raise _Damage("it is cut short")
        return int.from_bytes(data, "little" if self.order == "<" else "big")


def _variables(file: io.FileIO, order: str) -> Iterator[Array | None]:
    """None stands for anything but numbers."""
    top, file_size = (
        _Elements(partial(FileStream, file), order, _HEADER_BYTES),
        FileStream(file).size,
    )
    while top.position < file_size:
        before = top.position
        kind, start, _ = top.tag()
        if kind == _COMPRESSED:
            yield from _matrix(_Elements(partial(_inflated, file, start), order, 0), None, 0)
        else:
            yield from _matrix(_Elements(top.opener, order, before), None, 0)


def _matrix(elements: _Elements, name: str | None, depth: int) -> Iterator[Array | None]:
    """A variable, field or cell, and all within it. `name` is None if it has its own."""
    kind, start, size = elements.tag()
    if kind != _MATRIX:
        raise _Damage(f"it has an element of type {kind} in the place of a variable")
    end, elements.position = elements.position, start
    flags = elements.numbers()[0] if size else 0
    kind, array = flags & 0xFF, None
    if (kind in _CLASSES or kind in (_CELL, _STRUCT)) and not flags & _LOGICAL and depth < _DEEPEST:
        shape = elements.numbers()[::-1]
        own_name = _text(elements.data())
        name = own_name if name is None else name
        if kind not in _CLASSES:
            for inner in _inner_names(elements, name, kind, math.prod(shape)):
                yield from _matrix(elements, inner, depth + 1)
        elif name:  # MATLAB keeps its objects in a variable without a name.
            component, is_complex = np.dtype(_CLASSES[kind]), bool(flags & _COMPLEX)
            place = (elements.opener, elements.order, elements.position)
            values = partial(_values, place, math.prod(shape), 1 + is_complex)
            array = Array(name, shape, component, is_complex, values)
    if elements.position > end:
        raise _Damage("a variable is longer than it says")
    elements.position = end
    yield array


def _inner_names(elements: _Elements, name: str, kind: int, count: int) -> Iterator[str]:
    if kind == _CELL:
        return (f"{name}{{{index + 1}}}" for index in range(count))
    length, names = max(1, elements.numbers()[0]), elements.data()
    return (
        f"{name}{f'({index + 1})' * (count > 1)}.{_text(names[at : at + length])}"
        for index in range(count if names else 0)
        for at in range(0, len(names), length)
    )


def _values(place: tuple[Callable[[], Stream], str, int], count: int, parts: int, at: int) -> Take:
    """Whole numbers may be stored in a smaller type than their class, and each part in its own."""
    opener, order, position = place
    takes = []
    for _ in range(parts):
        elements = _Elements(opener, order, position)
        kind, start, size = elements.tag()
        if kind not in _STORED or size != count * int(_STORED[kind][1]):
            raise _Damage("a variable's values do not fit its shape")
        stored: np.dtype[Any] = np.dtype(order + _STORED[kind])
        takes.append(stored_values(elements.stream, start + at * stored.itemsize, stored))
        position = elements.position
    return side_by_side(takes)


def _text(data: bytes) -> str:
    return data[:100].partition(b"\0")[0].decode(errors="replace")


class _OldHeader(NamedTuple):
    name: str
    shape: tuple[int, int]
    stored: np.dtype[Any]
    parts: int
    is_numeric: bool
    length: int


def _old_header(data: bytes) -> _OldHeader | None:
    """Version 4 has no signature, but few bytes are as regular as a variable's header."""
    if len(data) < _OLD_HEADER_BYTES:
        return None
    for order, base in (("<", 0), (">", 1000)):
        code, rows, columns, imaginary, length = struct.unpack_from(f"{order}5I", data)
        precision, kind = divmod(code - base, 10)
        end = _OLD_HEADER_BYTES + length
        name = data[_OLD_HEADER_BYTES:end]
        is_regular = 0 <= precision < len(_OLD_TYPES) and kind < 3 and imaginary < 2
        if is_regular and len(name) == length and _OLD_NAME.fullmatch(name):
            stored = np.dtype(order + _OLD_TYPES[precision])
            return _OldHeader(_text(name), (columns, rows), stored, 1 + imaginary, kind == 0, end)
    return None


def _old_variables(file: io.FileIO) -> Iterator[Array | None]:
    stream, position = FileStream(file), 0
    while position < stream.size:
        stream.seek(position)
        if not (header := _old_header(stream.read(_HEADER_BYTES))):
            raise _Damage("a variable's description is damaged or cut short")
        first, part_bytes = (
            position + header.length,
            math.prod(header.shape) * header.stored.itemsize,
        )
        position = first + header.parts * part_bytes
        starts = [first + part * part_bytes for part in range(header.parts)]
        values = partial(_old_values, file, starts, header.stored)
        array = Array(header.name, header.shape, header.stored, header.parts > 1, values)
        yield array if header.is_numeric else None


def _old_values(file: io.FileIO, starts: list[int], stored: np.dtype[Any], at: int) -> Take:
    skipped = at * stored.itemsize
    return side_by_side([stored_values(FileStream(file), s + skipped, stored) for s in starts])
