# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's own constellation: from a file, an array or a GNU Radio constellation object."""

import io
import json
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..bindings.mapping import points_of
from ..files.atomic import write_file
from ..inputs.array_files import NPY, read_npy
from ..inputs.errors import InputError
from ..inputs.key_lines import json_keys, lines_named
from ..inputs.settings import Table, is_number
from ..inputs.tables import parse_number
from ..inputs.text_files import parse_json, read_text, user_path
from .point_table import read_point_table

FORMAT_VERSION = 1
MOST_POINTS = 2**16
SUFFIXES = (".json", ".csv", NPY)
Points = NDArray[np.complex64]


def load(source: object, normalise: bool = True) -> Points:
    """Points by label, scaled to unit mean power unless `normalise` is false.

    `source` is the path of a .json or .npy file or of a table such as CSV, a GNU Radio
    constellation, or the points themselves: complex numbers, or pairs of real ones.
    """
    if isinstance(source, str | os.PathLike):
        points = _read(user_path(source))
    elif hasattr(source, "pre_diff_code"):
        points = checked(points_of(source))
    else:
        points = checked(_from_list(source) if isinstance(source, list | tuple) else source)
    rms = np.sqrt(np.mean(abs(points.astype(complex)) ** 2))
    # Points that are normalised already stay the same to the last bit.
    return points if not normalise or abs(rms - 1) < 1e-6 else (points / rms).astype(np.complex64)


def save(
    path: str | os.PathLike[str], points: ArrayLike, design: Mapping[str, object] | None = None
) -> None:
    """Write a .json, .csv or .npy file, whole or not at all. JSON also keeps `design`."""
    path = user_path(path)
    values, suffix = checked(points), checked_suffix(path)
    pairs = as_pairs(values)
    if suffix == NPY:
        np.save(buffer := io.BytesIO(), values)
        write_file(path, buffer.getvalue())
    elif suffix == ".csv":
        rows = (f"{label},{real},{imag}\n" for label, (real, imag) in enumerate(pairs))
        write_file(path, "label,real,imag\n" + "".join(rows))
    else:
        head = json.dumps({"format": FORMAT_VERSION, "design": dict(design or {})})[:-1]
        body = ",\n".join(map(json.dumps, pairs))
        write_file(path, f'{head}, "points": [\n{body}\n]}}\n')


def checked_suffix(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"the name {path} must end in one of {', '.join(SUFFIXES)}")
    return path.suffix.lower()


def as_pairs(points: ArrayLike) -> list[list[float]]:
    """Real and imaginary parts, with the fewest digits that give the same complex64 again."""
    return [[float(str(x.real)), float(str(x.imag))] for x in np.asarray(points, np.complex64)]


def coincidence(points: ArrayLike) -> list[str]:
    """A warning if labels share a point. Only constellations for low code rates mean to."""
    first: dict[complex, int] = {}
    for label, point in enumerate(np.round(np.asarray(points, complex), 5).tolist()):
        if first.setdefault(point, label) != label:
            return [
                f"labels {first[point]} and {label} of the constellation have the same point, so "
                "only the code can tell them apart; check the points for a repeated row"
            ]
    return []


def checked(points: Any) -> Points:
    """Complex numbers, or rows of two real ones, as finite complex64 of a permitted number."""
    values = np.asarray(points)
    if values.dtype.kind in "iuf" and values.ndim == 2 and values.shape[1] == 2:
        values = values @ [1, 1j]
    elif values.ndim == 2 and 1 in values.shape:
        values = values.ravel()
    if values.dtype.kind not in "iufc" or values.ndim != 1:
        raise InputError(
            f"the points have the type {values.dtype} and the shape {values.shape}, but must be "
            "one row of complex numbers, or rows of a real and an imaginary part"
        )
    if not 2 <= len(values) <= MOST_POINTS or len(values).bit_count() != 1:
        raise InputError(
            f"the number of points is {len(values)}, but must be a power of two from 2 to "
            f"{MOST_POINTS}"
        )
    if not 1e-15 < np.abs(values).max() < 1e15 or np.all(values == values[0]):
        raise InputError("the points must be finite, and not all the same")
    return values.astype(np.complex64)


def _read(path: Path) -> Points:
    suffix = path.suffix.lower()
    if suffix == ".json":
        return _checked_file(path, _from_list, _listed_points(path))
    if suffix == NPY:
        return _checked_file(path, np.asarray, read_npy(path, 2 * MOST_POINTS))
    return _checked_file(path, np.asarray, read_point_table(path, MOST_POINTS))


def _checked_file(path: Path, to_points: Callable[[Any], Any], content: Any) -> Points:
    try:
        return checked(to_points(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _listed_points(path: Path) -> list[Any]:
    text = read_text(path)
    document = parse_json(text, str(path))
    if isinstance(document, dict):
        with lines_named(path, lambda: json_keys(text)):
            table = Table(document, str(path))
            table.format_version(FORMAT_VERSION)
            table.table("design")
            document = table.value("points")
            table.finish()
    if not isinstance(document, list):
        raise InputError(f"{path} must hold a list of points, alone or under the key 'points'")
    return document


def _from_list(entries: list[Any] | tuple[Any, ...]) -> list[complex]:
    return [_point(label, entry) for label, entry in enumerate(entries)]


def _point(label: int, entry: Any) -> complex:
    given = entry.tolist() if isinstance(entry, np.generic | np.ndarray) else entry
    if isinstance(given, dict) and len(given) == 2:
        names = ("re(al)?|i|x", "im(ag)?|q|y")
        given = [v for name in names for k, v in given.items() if re.fullmatch(name, k, re.I)]
    if isinstance(given, list | tuple) and len(given) == 2:
        parts = [part.item() if isinstance(part, np.generic) else part for part in given]
        if all(map(is_number, parts)):
            return complex(*parts)
    elif isinstance(given, str):
        return parse_number(given)
    elif isinstance(given, complex) or is_number(given):
        return complex(given)
    raise InputError(
        f"point {label} is {entry!r:.60}, but must be a finite number or [real, imaginary]"
    )
