# SPDX-License-Identifier: GPL-3.0-or-later
"""Constellations as tables: which columns hold the points, and which their labels."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..inputs.tables import NumberTable, read_table

_HEADINGS = {
    "label": r"(bit ?)?labels?|bits?|binary|code",
    "index": r"index|idx|symbol|no\.?|n|k|#|",
    "real": r"re(al)?( ?part)?|i|x|in.?phase",
    "imag": r"im(ag(inary)?)?( ?part)?|q|y|quadrature",
    "point": r"points?|values?|complex|z",
}
_ADVICE = "head the columns 'real' and 'imag', or 'point', and optionally 'label'"


def read_point_table(path: Path, most_points: int) -> NDArray[np.complex128]:
    """One row or column of complex numbers, or two of their parts, with or without labels."""
    table = read_table(path, most_rows=most_points)
    if len(table.rows) == 1:
        return np.concatenate([table.complex_column(column) for column in range(table.width)])
    roles = _named_roles(table) or _roles_by_place(table)
    if "point" in roles:
        points = table.complex_column(roles["point"])
    else:
        points = table.real_column(roles["real"]) + 1j * table.real_column(roles["imag"])
    column = roles.get("label", roles.get("index"))
    unused = {"index"} if "label" in roles else set()
    unused |= {"real", "imag"} if "point" in roles else set()
    table.report_ignored([roles[role] for role in roles.keys() - unused], "points and labels")
    if column is None:
        return points
    labels = _labels(table, column)
    if labels is None:
        table.fail(0, f"column {table.columns[column]} must hold each label once, from 0 or 1 up")
    return points[np.argsort(labels)]


def _named_roles(table: NumberTable) -> dict[str, int] | None:
    roles: dict[str, int] = {}
    for column, heading in enumerate(table.header):
        name = re.sub(r"\s*([(\[].*|-$)", "", heading).replace("_", " ")
        for role, pattern in _HEADINGS.items():
            if (
                re.fullmatch(pattern, name, re.IGNORECASE)
                and roles.setdefault(role, column) != column
            ):
                table.fail(0, f"two columns are headed like '{role}'; {_ADVICE}")
    if "real" in roles and "imag" in roles:
        roles.pop("point", None)
    elif "point" not in roles:
        return None
    return roles


def _roles_by_place(table: NumberTable) -> dict[str, int]:
    # Such headings might be those of a radius and an angle.
    if table.width > 1 and any(re.search(r"[^\W\d]", heading) for heading in table.header):
        table.fail(0, f"it is unclear what the columns {', '.join(table.header)} hold; {_ADVICE}")
    if table.width > 3:
        table.fail(
            0, f"it is unclear which of the {table.width} columns hold the points; {_ADVICE}"
        )
    is_labelled = table.width == 2 and (
        table.complex_column(1).imag.any()
        or (len(table.rows) > 2 and _labels(table, 0) is not None)
    )
    roles = {1: ["point"], 2: ["real", "imag"], 3: ["label", "real", "imag"]}[table.width]
    return {role: i for i, role in enumerate(["label", "point"] if is_labelled else roles)}


def _labels(table: NumberTable, column: int) -> list[int] | None:
    """The column in decimal or else in binary, if that numbers the rows."""
    cells = [row[column] for row in table.rows]
    is_binary = len(cells) > 2 and all(re.fullmatch("(0b)?[01]+", cell) for cell in cells)
    labels = [int(cell, 2) for cell in cells] if is_binary else table.real_column(column).tolist()
    counted = list(range(len(cells) + 1))
    return list(map(int, labels)) if sorted(labels) in (counted[:-1], counted[1:]) else None
