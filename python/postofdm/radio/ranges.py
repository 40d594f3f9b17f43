# SPDX-License-Identifier: GPL-3.0-or-later
"""What a radio's control can be set to."""

from collections.abc import Iterable

from ..inputs.errors import InputError

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
_MOST_LISTED = 4


class Ranges:
    """A union of closed intervals. An empty one stands for a radio that does not tell."""

    def __init__(self, intervals: Iterable[tuple[float, float]] = ()) -> None:
        self.intervals = sorted(intervals)

    def __bool__(self) -> bool:
        return bool(self.intervals)

    @property
    def middle(self) -> float:
        return (self.intervals[0][0] + self.intervals[-1][1]) / 2

    def at_least(self, value: float) -> float:
        """The lowest value from `value` on or, if there is none, the highest of all."""
        above = (max(low, value) for low, high in self.intervals if high >= value)
        return min(above, default=max((high for _, high in self.intervals), default=value))

    def nearest(self, value: float) -> float:
        closest = (min(max(value, low), high) for low, high in self.intervals)
        return min(closest, key=lambda each: abs(each - value), default=value)

    def require(self, name: str, value: float, unit: str, radio: str) -> None:
        if self.at_least(value) != value:
            raise InputError(
                f"{name} is {with_unit(value, unit)}, but {radio} {self._offer(value, unit)}"
            )

    def _offer(self, value: float, unit: str) -> str:
        def spelt(interval: tuple[float, float]) -> str:
            return " to ".join(with_unit(end, unit) for end in sorted(set(interval)))

        if len(self.intervals) <= _MOST_LISTED:
            return f"takes {', '.join(map(spelt, self.intervals))}"
        below = [interval for interval in self.intervals if interval[1] < value]
        above = [interval for interval in self.intervals if interval[0] > value]
        nearest = " and ".join(map(spelt, below[-1:] + above[:1]))
        return f"does not have that; it comes nearest with {nearest}"


def with_unit(value: float, unit: str) -> str:
    """Such as "2.4 GHz"."""
    large = (entry for entry in _PREFIXES if abs(value) >= entry[0] and unit != "dB")
    scale, prefix = next(large, (1, ""))
    return f"{value / scale:.9g} {prefix}{unit}"
