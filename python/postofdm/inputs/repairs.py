# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells users where a file that they typed was not read as it stands."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_MOST_RUNS_NAMED = 10

_listener: ContextVar[Callable[[str], None]] = ContextVar("listener")


class RepairWarning(UserWarning):
    """A line of a typed file was mended, or a part of it was ignored."""


@contextmanager
def told_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Within the block, each repair goes to `listener`, once, and is no Python warning."""
    told: set[str] = set()

    def tell(message: str) -> None:
        if message not in told:
            told.add(message)
            listener(message)

    token = _listener.set(tell)
    try:
        yield
    finally:
        _listener.reset(token)


def report(origin: object, line: int, repair: str, later_lines: Sequence[int] = ()) -> None:
    """`later_lines` had a repair of the same kind."""
    message = f"{origin}, line {line}: {repair}"
    if later := sorted(set(later_lines) - {line}):
        message += f"; likewise line{'s' * (len(later) > 1)} {_runs(later)}"
    if listener := _listener.get(None):
        listener(message)
    else:
        warnings.warn(message, RepairWarning, stacklevel=_callers_level())


def _runs(lines: list[int]) -> str:
    known = set(lines)
    firsts = [line for line in lines if line - 1 not in known]
    lasts = [line for line in lines if line + 1 not in known]
    runs = [f"{a} to {b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    return ", ".join(runs[:_MOST_RUNS_NAMED]) + " and more" * (len(runs) > _MOST_RUNS_NAMED)


def _callers_level() -> int:
    """The stack level of the user's own code, as `report` counts it."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(
        ("gnuradio.postofdm.", "contextlib")
    ):
        frame, level = frame.f_back, level + 1
    return level
