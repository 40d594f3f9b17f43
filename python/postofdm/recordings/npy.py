# SPDX-License-Identifier: GPL-3.0-or-later
"""numpy's .npy and .npz, read piece by piece.

numpy's own reader takes the whole array into memory or maps it, and builds any type that a header
names. Only plain numbers matter here.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..inputs.errors import InputError
from .archive import Member
from .arrays import Array, FileStream, PackedStream, Stream, Take, samples_of, stored_values
from .byte_source import Pieces
from .contents import Contents, Warn, runs_on

MAGIC = b"\x93NUMPY"
_LONGEST_HEADER = 10_000
_TYPE = r"'([<>|=](?:[iu][1248]|f[248]|c8|c16))'"
# A record of two equal fields is how numpy holds complex integers.
_DESCRIPTION = re.compile(rf"'descr': *(?:{_TYPE}|\[\('\w+', *{_TYPE}\), *\('\w+', *'\2'\)\])")
_ORDER = re.compile(r"'fortran_order': *(True|False)")
_SHAPE = re.compile(r"'shape': *\(((?: *\d{1,18}L? *(?:,|(?=\)))){0,64}) *\)")


class _NotNumbers(InputError):
    """Text, dates or pickled objects."""


def matches(start: bytes) -> bool:
    return start.startswith(MAGIC)


def read(file: io.FileIO, label: str) -> Contents:
    """Arrays that were saved one after another are read in turn."""
    file_size = FileStream(file).size

    def parts() -> Iterator[Contents]:
        position = 0
        while position < file_size:
            array, start = _parse(lambda: FileStream(file), position, label)
            position = start + array.size * _value_bytes(array)
            (following := FileStream(file)).seek(position)
            if position >= file_size or matches(following.read(len(MAGIC))):
                yield samples_of(array, label)
            else:
                yield _with_rest(array, file_size - start, label)
                return

    first = next(parts(), None)
    if first is None:
        raise InputError(f"{label} is empty")

    def pieces(warn: Warn) -> Pieces:
        for part in parts():
            if (part.sample_format, part.channels) != (first.sample_format, first.channels):
                return warn(f"{label} goes on with an array of another kind, left unread")
            for warning in part.warnings:
                warn(warning)
            yield from part.pieces(warn)

    return replace(first, pieces=pieces)


def arrays_in(members: Mapping[str, Member], label: str) -> list[Array]:
    """Those of an .npz file that hold numbers."""
    found = []
    for name, member in members.items():
        with suppress(_NotNumbers):
            array, _ = _parse(partial(_unpacked, member), 0, f"{label}, member {name!r:.200}")
            found.append(replace(array, name=name.removesuffix(".npy")))
    return found


def _unpacked(member: Member) -> Stream:
    return PackedStream(member.open().read)


def _parse(opener: Callable[[], Stream], position: int, label: str) -> tuple[Array, int]:
    """The array whose header is at `position`, and where its values start."""
    (stream := opener()).seek(position)
    start = stream.read(8)
    if len(start) < 8 or not matches(start):
        raise InputError(f"{label} is not a numpy array; for bare samples, give their --format")
    length_bytes = 2 if start[6] == 1 else 4
    length = int.from_bytes(stream.read(length_bytes), "little")
    header = stream.read(min(length, _LONGEST_HEADER)).decode("latin-1")
    text = header.replace('"', "'")
    order, shape, description = (p.search(text) for p in (_ORDER, _SHAPE, _DESCRIPTION))
    if len(header) < length or not order or not shape:
        raise InputError(f"{label} has a numpy header that is damaged or cut short")
    if not description:
        raise _NotNumbers(
            f"{label} does not hold plain numbers; save the samples as numpy.complex64 first"
        )
    code = description[1] or description[2]
    is_complex = code[1] == "c" or bool(description[2])
    component = np.dtype(f"{code[0]}f{int(code[2:]) // 2}" if code[1] == "c" else code)
    lengths = tuple(map(int, re.findall(r"\d+", shape[1])))
    first, parts = position + 8 + length_bytes + length, 1 + is_complex

    def values_from(index: int) -> Take:
        return stored_values(opener(), first + index * parts * component.itemsize, component, parts)

    lengths = lengths[::-1] if order[1] == "True" else lengths
    return Array("", lengths, component, is_complex, values_from), first


def _value_bytes(array: Array) -> int:
    return array.component.itemsize * (1 + array.is_complex)


def _with_rest(array: Array, room: int, label: str) -> Contents:
    """A recorder that appends rows may have died before it last wrote the shape."""
    rows, *others = array.axes
    row = replace(array, shape=tuple(others)).size
    if row and (rows >= row or not rows):
        warning = runs_on(label, array.size, "values")
        array = replace(array, shape=(room // (row * _value_bytes(array)), *others))
    else:
        warning = f"{label} has bytes after its array, which were left unread"
    contents = samples_of(array, label)
    return replace(contents, warnings=(*contents.warnings, warning))
