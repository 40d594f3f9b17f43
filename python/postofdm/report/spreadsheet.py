# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV that a spreadsheet can open without running anything."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from .text import printable


def to_csv(rows: Iterable[Sequence[object]]) -> str:
    """None and NaN are left empty. Text that could be a formula gets an apostrophe before it."""
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return file.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
    return None if isinstance(value, float) and math.isnan(value) else value
