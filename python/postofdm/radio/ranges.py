# SPDX-License-Identifier: GPL-3.0-or-later
"""What a radio's control can be set to."""

from collections.abc import Iterable

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))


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

    def require(self, name: str, value: float, unit: str, radio: str) -> None:
        if self.at_least(value) != value:
            allowed = ", ".join(
                " to ".join(with_unit(end, unit) for end in sorted(set(interval)))
                for interval in self.intervals
            )
            raise ValueError(f"{name} is {with_unit(value, unit)}, but {radio} takes {allowed}")


def with_unit(value: float, unit: str) -> str:
    """Such as "2.4 GHz"."""
    large = (entry for entry in _PREFIXES if abs(value) >= entry[0] and unit != "dB")
    scale, prefix = next(large, (1, ""))
    return f"{value / scale:.9g} {prefix}{unit}"
