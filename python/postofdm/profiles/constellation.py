# SPDX-License-Identifier: GPL-3.0-or-later
"""The keys `constellation` and `points`, which mean the same in profiles and scenarios."""

from collections.abc import Collection

from .. import constellations
from ..inputs.errors import InputError
from ..inputs.settings import Table, is_number
from ..inputs.text_files import is_file_name

OWN = "own"
_MOST_POINTS = 4096


def read_constellation(
    table: Table, names: Collection[str], default: str
) -> tuple[str, tuple[complex, ...]]:
    """One of `names`, and the user's own points if there are any, which make OWN the default."""
    points = _read_points(table)
    given = table.value("constellation", default)
    if isinstance(given, list) or (isinstance(given, str) and is_file_name(given)):
        table.refuse("constellation", f"a name; give points of your own as {table.prefix}points")
    return table.choice("constellation", names, OWN if points else default), points


def _read_points(table: Table) -> tuple[complex, ...]:
    if not table.has("points"):
        return ()
    given, key = table.value("points"), f"{table.prefix}points"
    if is_number(given):
        table.refuse(
            "points",
            f"a file or a list of points; {table.prefix}constellation names a built-in one",
        )
    source = table.path("points") if isinstance(given, str) else given
    try:
        points = constellations.load(source)
    except InputError as error:
        table.pass_on(error, "points")
    if len(points) > _MOST_POINTS:
        table.fail(
            f"{key} has {len(points)} points, but must have at most {_MOST_POINTS}", "points"
        )
    return tuple(points.tolist())
