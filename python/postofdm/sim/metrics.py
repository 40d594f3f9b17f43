# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured quantities and their confidence intervals.

Trials are independent, but the bits within one are not: a fade takes many at once. Every interval
therefore rests on the spread between trials.
"""

import math
from dataclasses import dataclass
from typing import Literal

from scipy import special

from .tally import Sums

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2


@dataclass(frozen=True)
class Estimate:
    """A value, the ends of its 95% interval, and the two sums whose ratio it comes from."""

    value: float
    low: float
    high: float
    count: float
    total: float


@dataclass(frozen=True)
class Metric:
    """How the sums under `key` become a figure, times `scale`.

    The `form` "error rate" or "share" is count / total within 0 to 1, the first on a logarithmic
    axis. "mean" is any such ratio, and "suppression" is 10 log10(total / count).

    Metrics with one `label` share a plot, where `variant` tells them apart. One that is
    `of_transmitter` is reported once for each transmitter, and not for each point.
    """

    key: str
    label: str
    form: Literal["error rate", "share", "mean", "suppression"]
    definition: str
    unit: str = ""
    scale: float = 1.0
    variant: str = ""
    of_transmitter: bool = False

    @property
    def heading(self) -> str:
        return ", ".join(filter(None, (self.label, self.variant))) + self._unit

    @property
    def axis_label(self) -> str:
        return self.label + self._unit

    @property
    def _unit(self) -> str:
        return f" ({self.unit})" if self.unit else ""

    def estimate(self, sums: Sums) -> Estimate:
        """NaN if no trial measured it."""
        if not sums.total > 0:
            return Estimate(math.nan, math.nan, math.nan, sums.count, sums.total)
        ratio = sums.count / sums.total
        if self.form in ("error rate", "share"):
            figures = (ratio, *_share_interval(sums))
        elif self.form == "mean":
            figures = (ratio, ratio - _margin(sums), ratio + _margin(sums))
        elif ratio == 0:
            figures = (math.inf, math.inf, math.inf)
        else:
            level, margin = -10 * math.log10(ratio), 10 / math.log(10) * _margin(sums) / ratio
            figures = (level, level - margin, level + margin)
        value, low, high = (self.scale * figure for figure in figures)
        return Estimate(value, low, high, sums.count, sums.total)

    def text(self, value: float) -> str:
        if math.isnan(value):
            return "-"
        if value == 0 and self.unit != "dB":
            return "0"
        if self.form == "error rate":
            return f"{value:.2e}"
        return f"{value:.1f}" if self.unit == "dB" else f"{value:#.3g}".rstrip(".")


def _variance(sums: Sums) -> float:
    """That of count / total, from the residuals of at least two trials."""
    ratio = sums.count / sums.total
    residuals = sums.count_squares - 2 * ratio * sums.products + ratio**2 * sums.total_squares
    if residuals < 1e-12 * sums.count_squares:  # Equal trials, but for rounding.
        return 0
    return residuals / sums.total**2 * sums.trials / (sums.trials - 1)


def _margin(sums: Sums) -> float:
    if sums.trials < 2:
        return math.inf
    return float(special.stdtrit(sums.trials - 1, 1 - _TAIL)) * math.sqrt(_variance(sums))


def _share_interval(sums: Sums) -> tuple[float, float]:
    """Clopper and Pearson's, for as many independent items as would give the spread observed.

    This is Korn and Graubard's interval for clustered samples. If the trials show no spread, as
    when there is no error, each counts as one item, since the next might fail whole.
    """
    share = sums.count / sums.total
    items = float(sums.trials)
    if sums.trials > 1 and _variance(sums) > 0:
        spread = _margin(sums) / float(special.ndtri(1 - _TAIL))
        items = min(max(share * (1 - share) / spread**2, items), sums.total)
    hits = share * items
    low = special.betaincinv(hits, items - hits + 1, _TAIL) if share > 0 else 0
    high = special.betaincinv(hits + 1, items - hits, 1 - _TAIL) if share < 1 else 1
    return float(low), float(high)
