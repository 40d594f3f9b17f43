# SPDX-License-Identifier: GPL-3.0-or-later
"""When a point has run enough, and how its trials are cut into chunks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Self

from ..inputs.settings import Table

_MOST_TRIALS = 10**12
_FIRST_CHUNK = 25
# A second or so of work, which is the most that a kill loses for each worker.
_LARGEST_CHUNK_COST = 2**23


@dataclass(frozen=True)
class Stopping:
    """A point ends once `errors` trials had an error, between `min_trials` and `max_trials`."""

    errors: int
    min_trials: int
    max_trials: int

    @classmethod
    def read(cls, table: Table) -> Self:
        limits = [key for key in ("errors", "min_trials", "max_trials") if table.has(key)]
        if table.has("trials"):
            if limits:
                table.fail(
                    f"stop.trials fixes the number of trials; remove it or stop.{limits[0]}",
                    "trials",
                )
            least = most = table.integer("trials", None, 1, _MOST_TRIALS)
        else:
            least = table.integer("min_trials", 100, 1, _MOST_TRIALS)
            most = table.integer("max_trials", max(least, 10_000), 1, _MOST_TRIALS)
            if least > most and "min_trials" in limits:
                table.refuse("min_trials", f"at most max_trials, which is {most}")
        stopping = cls(table.integer("errors", 100, 1, _MOST_TRIALS), min(least, most), most)
        table.finish()
        return stopping

    def reached(self, trials: int, errors: int) -> bool:
        return trials >= self.max_trials or (trials >= self.min_trials and errors >= self.errors)

    def chunks(self, trial_cost: float) -> Iterator[range]:
        """The trials of each chunk. Chunks grow, but only to a quarter of what is done by then.

        A higher budget cuts at the same places, so it can use the chunks of a lower one.
        """
        largest = max(1, int(_LARGEST_CHUNK_COST / trial_cost))
        first, size = 0, _FIRST_CHUNK
        for number in count(1):
            end = min(first + min(size, largest), self.max_trials)
            yield range(first, end)
            if end == self.max_trials:
                return
            first = end
            if number % 4 == 0 and size < largest:
                size *= 2
