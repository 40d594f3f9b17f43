# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise level at which an error rate meets a goal."""

import math
from collections.abc import Callable
from functools import cache

_MOST_STEPS = 20


class Curve:
    """An error rate against the noise level, which remembers each level that it was asked for."""

    def __init__(self, rate: Callable[[float], float]) -> None:
        self._rate = rate
        self._found: dict[float, float] = {}

    def __call__(self, level_db: float) -> float:
        if level_db not in self._found:
            self._found[level_db] = self._rate(level_db)
        return self._found[level_db]

    def points(self, *further_db: float) -> list[tuple[float, float]]:
        """Those so far, and more at these distances from the lowest."""
        lowest = min(self._found)
        for step in further_db:
            self(lowest + step)
        return sorted(self._found.items())


def needed_db(
    rate: Callable[[float], float], goal: float, guess_db: float, step_db: float
) -> float:
    """Walks to the two levels on either side of the goal, and interpolates the rate's logarithm.

    Infinite if the goal lies beyond the walk.
    """

    @cache
    def excess(step: int) -> float:
        # A run without any error has no logarithm.
        return math.log(max(rate(guess_db + step * step_db) / goal, 0.01))

    step = 0
    while abs(step) < _MOST_STEPS:
        if excess(step) < 0:
            step -= 1
        elif excess(step + 1) >= 0:
            step += 1
        else:
            return guess_db + step_db * (step + excess(step) / (excess(step) - excess(step + 1)))
    return math.copysign(math.inf, step)
