# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's own taps."""

import os
import re
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.array_files import NPY, read_npy
from ..inputs.errors import InputError
from ..inputs.tables import EXCEL_CODE_PAGE, MOST_NUMBERS, NumberTable, read_table
from ..inputs.text_files import read_text, user_path
from .limits import LARGEST_OVERLAP, checked_size
from .prototypes import Taps, normalised

_ADVICE = "give the taps as one row, as one column, or in a column headed 'tap'"
_HEADING = re.compile(r"(tap|coef\w*|value|amplitude|pulse)s?|[fgh](\W.*)?", re.IGNORECASE)


def read_taps(path: str | os.PathLike[str]) -> Taps:
    """Real taps from .npy or text: one row, or a column, which may stand beside their indices."""
    path = user_path(path)
    if path.suffix.lower() == NPY:
        return _array_taps(path)
    if read_text(path, EXCEL_CODE_PAGE).lstrip().startswith("{"):
        raise InputError(
            f"{path} is a pulse file from 'postofdm design', and not a list of taps; it needs the "
            'waveform "pulse-shaped", with no other key than pulse'
        )
    table = read_table(path)
    if len(table.rows) == 1:
        return np.concatenate([table.real_column(column) for column in range(table.width)])
    return table.real_column(_tap_column(table))


def _array_taps(path: Path) -> Taps:
    values = read_npy(path, MOST_NUMBERS)
    if values.dtype.kind == "c":
        values = np.real_if_close(values)
    try:
        return _checked_taps(np.atleast_1d(values.squeeze()), MOST_NUMBERS)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _tap_column(table: NumberTable) -> int:
    columns = [column for column in range(table.width) if not _counts_rows(table, column)]
    indices = [column for column in range(table.width) if column not in columns]
    if len(columns) > 1 and table.header:
        columns = [column for column in columns if _HEADING.fullmatch(table.header[column])]
    if len(columns) != 1:
        table.fail(0, f"it is unclear which column holds the taps; {_ADVICE}")
    table.report_ignored([*columns, *indices], "real taps")
    return columns[0]


def _counts_rows(table: NumberTable, column: int) -> bool:
    try:
        return bool(np.all(np.diff(table.real_column(column)) == 1))
    except ValueError:
        return False


def fit(taps: ArrayLike, fft_size: int) -> Taps:
    """Any real taps as an OQAM pulse: a whole number of symbols long, with the energy fft_size.

    Zeros on both sides bring the middle tap to half the length. A symmetric pulse that is one tap
    longer than a whole number of symbols loses its last tap instead, as the built-in ones do.
    """
    fft_size = checked_size(fft_size)
    values = _checked_taps(taps, LARGEST_OVERLAP * fft_size + 1)
    values /= np.abs(values).max()
    one_over = len(values) > fft_size and len(values) % fft_size == 1
    if one_over and np.allclose(values, values[::-1], rtol=0, atol=1e-6):
        values = values[:-1]
    missing = -len(values) % fft_size
    return normalised(np.pad(values, (missing - missing // 2, missing // 2)), fft_size)


def _checked_taps(taps: ArrayLike, most: int) -> Taps:
    values = np.asarray(taps)
    if values.dtype.kind not in "iuf" or values.ndim != 1:
        raise InputError(
            f"pulse has the type {values.dtype} and the shape {values.shape}, but must be one row "
            "of real numbers",
            "pulse",
        )
    if not 1 <= len(values) <= most:
        raise InputError(f"pulse has {len(values)} taps, but must have from 1 to {most}", "pulse")
    if not (np.isfinite(values).all() and values.any()):
        raise InputError("pulse must have finite taps that are not all zero")
    return values.astype(float)
