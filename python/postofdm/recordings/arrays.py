# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples in the arrays of numpy, MATLAB and HDF5: which array is meant, and where I and Q lie."""

import io
import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from .byte_source import Pieces
from .contents import Contents, Warn, cut_short
from .headings import RATE_NAME, part_named, rate_from
from .sample_formats import CF64, format_named

MOST_ARRAYS = 10_000
# A matrix whose shorter side is longer than this holds blocks of one signal, and not channels.
_MOST_LANES = 16
_BLOCK_VALUES = 2**16
# Shorter arrays are taps, pilots or settings.
_LEAST_VALUES = 256
_SHAPES = "complex numbers, or two rows or two columns of I and Q"

Take = Callable[[int], NDArray[Any]]
"""Gives so many further values, or fewer at the end, as rows of one part or of two."""


class Stream(Protocol):
    def read(self, count: int, /) -> bytes: ...

    def seek(self, position: int, /) -> object:
        """Only ever forwards."""


class FileStream:
    """A place of its own in a file that others read too."""

    def __init__(self, file: io.FileIO) -> None:
        self._descriptor = file.fileno()
        self._position = 0
        self.size = os.fstat(self._descriptor).st_size

    def read(self, count: int) -> bytes:
        data = os.pread(self._descriptor, count, min(self._position, self.size))
        self._position += len(data)
        return data

    def seek(self, position: int) -> None:
        self._position = position


class PackedStream:
    """Seeks by reading, and so no further than there really is something."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read
        self._position = 0

    def read(self, count: int) -> bytes:
        data = self._read(count)
        self._position += len(data)
        return data

    def seek(self, position: int) -> None:
        while self._position < position and self.read(min(position - self._position, 2**20)):
            pass


@dataclass(frozen=True)
class Array:
    """In `shape`, the last axis is the one whose values lie next to each other in the file."""

    name: str
    shape: tuple[int, ...]
    component: np.dtype[Any]
    is_complex: bool
    values_from: Callable[[int], Take]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def axes(self) -> list[int]:
        return [length for length in self.shape if length != 1] or [1]

    @property
    def is_real_vector(self) -> bool:
        return not self.is_complex and len(self.axes) == 1


def stored_values(stream: Stream, position: int, component: np.dtype[Any], parts: int = 1) -> Take:
    stream.seek(position)

    def take(count: int) -> NDArray[Any]:
        data = stream.read(count * parts * component.itemsize)
        whole = len(data) // (parts * component.itemsize)
        return np.frombuffer(data, component, whole * parts).reshape(whole, parts)

    return take


def side_by_side(takes: Sequence[Take]) -> Take:
    def take(count: int) -> NDArray[Any]:
        columns = [one(count) for one in takes]
        return np.hstack([column[: min(map(len, columns))] for column in columns])

    return take


def choose(arrays: Sequence[Array], label: str, variable: str | None) -> Contents:
    """The samples of the array named `variable`, or else of the longest that has I and Q."""
    others: list[str] = []
    if variable is not None:
        chosen = _named(arrays, label, variable)
    else:
        paired = _pairs(arrays)
        halves = {name for pair in paired for name in pair.name.split(",")}
        ranked = [a for a in (*paired, *arrays) if a.size > 1 and a.name not in halves]
        if not ranked:
            raise InputError(f"{label} holds no array of numbers; it must hold {_SHAPES}")
        ranked.sort(key=lambda array: (not _is_likely(array), -array.size))
        chosen = ranked[0]
        others = [
            array.name
            for array in ranked[1:]
            if array.size >= _LEAST_VALUES and (_is_likely(array) or not _is_likely(chosen))
        ]
    contents = samples_of(chosen, f"{label}, variable {chosen.name:.100}")
    unread = (
        f"{label}: {chosen.name:.100} was read, and not {', '.join(others):.200}; --variable "
        "picks another"
    )
    warnings = (unread,) * bool(others) + contents.warnings
    return replace(contents, sample_rate=_sample_rate(arrays), warnings=warnings)


def samples_of(array: Array, label: str) -> Contents:
    axes, parts = array.axes, 1 + array.is_complex
    if not array.size:
        raise InputError(f"{label} is an empty array")
    if not _has_pairs(array) and len(axes) > 1:
        raise InputError(
            f"{label} is {' x '.join(map(str, axes)):.100} {'complex' if parts > 1 else 'real'} "
            f"numbers, but must be {_SHAPES}"
        )
    # Lanes lie apart in the file, and each gives `width` values to a frame.
    lanes, width, warnings = 1, 2 // parts, []
    if array.is_real_vector:
        warnings.append(f"{label} is one row of real numbers, which were read as I and Q in turn")
    elif len(axes) == 2 and min(axes) > _MOST_LANES:
        warnings.append(f"{label} was read as {axes[0]} blocks of {axes[1]} samples, in turn")
    elif len(axes) == 2:
        lanes, width = (1, axes[1]) if axes[1] <= axes[0] else (axes[0], 1)
    frames, frame_values = array.size // (lanes * width), lanes * width * parts
    name = f"c{array.component.kind}{8 * array.component.itemsize}"
    sample_format = format_named(name) or CF64

    def pieces(warn: Warn) -> Pieces:
        take = side_by_side([array.values_from(lane * frames) for lane in range(lanes)])
        done = 0
        while done < frames:
            wanted = min(frames - done, _BLOCK_VALUES // frame_values)
            with np.errstate(all="ignore"):
                values = take(wanted * width).astype(sample_format.component, copy=False)
            yield values.tobytes()
            done += len(values) // width
            if len(values) < wanted * width:
                return warn(cut_short(label, done, frames, "samples"))

    size = frames * frame_values * sample_format.component.itemsize
    return Contents(
        sample_format,
        pieces,
        size,
        can_rewind=True,
        channels=frame_values // 2,
        is_converted=True,
        warnings=tuple(warnings),
    )


def _has_pairs(array: Array) -> bool:
    axes = array.axes
    if array.is_complex:
        return len(axes) <= 2
    return len(axes) == 2 and min(axes) % 2 == 0 and min(axes) <= _MOST_LANES


def _is_likely(array: Array) -> bool:
    return _has_pairs(array) and array.size >= _LEAST_VALUES


def _named(arrays: Sequence[Array], label: str, variable: str) -> Array:
    by_name = {array.name: array for array in arrays}
    names = [variable] if variable in by_name else [name.strip() for name in variable.split(",")]
    for name in names:
        if name not in by_name:
            raise InputError(
                f"{label} has no array of numbers '{name}'; {suggestion(name, by_name):.300}"
            )
    found = [by_name[name] for name in names]
    if len(found) == 1:
        return found[0]
    if len(found) > 2 or not _are_halves(*found):
        raise InputError(f"{label}: {variable} must be two real vectors of one length, I and Q")
    return _joined(*found)


def _pairs(arrays: Sequence[Array]) -> list[Array]:
    """Real vectors that belong together, such as I and Q, or rx_re and rx_im."""
    parts = {part_named(array.name): array for array in arrays if array.is_real_vector}
    stems = [part[0] for part in parts if part and (part[0], 1) in parts and part[1] == 0]
    halves = [(parts[stem, 0], parts[stem, 1]) for stem in stems]
    return [_joined(*pair) for pair in halves if _are_halves(*pair)]


def _are_halves(real: Array, imag: Array) -> bool:
    return real.is_real_vector and imag.is_real_vector and real.size == imag.size


def _joined(real: Array, imag: Array) -> Array:
    return Array(
        f"{real.name},{imag.name}",
        real.shape,
        np.promote_types(real.component, imag.component),
        True,
        lambda start: side_by_side([real.values_from(start), imag.values_from(start)]),
    )


def _sample_rate(arrays: Sequence[Array]) -> float | None:
    for array in arrays:
        name = re.split(r"[./]", array.name)[-1]
        if array.size == 1 and RATE_NAME.fullmatch(name):
            values = array.values_from(0)(1)
            return rate_from(name, values[0, 0].item()) if len(values) else None
    return None
