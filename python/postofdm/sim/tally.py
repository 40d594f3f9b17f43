# SPDX-License-Identifier: GPL-3.0-or-later
"""What trials add up to."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Sums:
    """The moments of one pair (count, total) from each trial, such as wrong bits and all bits."""

    trials: int = 0
    nonzero: int = 0
    count: float = 0
    total: float = 0
    count_squares: float = 0
    products: float = 0
    total_squares: float = 0

    def __add__(self, other: "Sums") -> "Sums":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Sums(*(mine + theirs for mine, theirs in pairs))


@dataclass
class Tally:
    """`sums` become metrics with intervals. `arrays`, such as histograms, become traces."""

    trials: int = 0
    sums: dict[str, Sums] = field(default_factory=dict)
    arrays: dict[str, NDArray[np.float64]] = field(default_factory=dict)

    def add(self, key: str, count: float, total: float = 1) -> None:
        """One trial's share of a metric. Call it at most once for each trial and key."""
        count, total = float(count), float(total)
        trial = Sums(1, int(count != 0), count, total, count * count, count * total, total * total)
        self.sums[key] = self[key] + trial

    def add_array(self, key: str, values: ArrayLike) -> None:
        self.arrays[key] = self.arrays.get(key, 0.0) + np.asarray(values, np.float64)

    def __getitem__(self, key: str) -> Sums:
        return self.sums.get(key, Sums())

    def merge(self, other: "Tally") -> None:
        self.trials += other.trials
        for key, sums in other.sums.items():
            self.sums[key] = self[key] + sums
        for key, values in other.arrays.items():
            self.add_array(key, values)

    def to_dict(self) -> dict[str, Any]:
        return {
            "trials": self.trials,
            "sums": {key: astuple(sums) for key, sums in self.sums.items()},
            "arrays": {key: values.tolist() for key, values in self.arrays.items()},
        }

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        return cls(
            values["trials"],
            {key: Sums(*sums) for key, sums in values["sums"].items()},
            {key: np.array(array, np.float64) for key, array in values["arrays"].items()},
        )
