# SPDX-License-Identifier: GPL-3.0-or-later
"""Gains in dB: how far apart two error curves lie at one error rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .measurements import Measurements, PointResult
from .metrics import Estimate
from .noise import LABELS as NOISE_KEYS
from .scenario import PROFILE
from .sweep import CASE, Value

BASELINE = "ofdm"
_RATES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_MOST_RATES = 2


@dataclass(frozen=True)
class Gain:
    """The curve with these `values` has the error rate `rate` at `level_db` of the swept key.

    `gain_db` is positive if it needs less signal there than `baseline`, or bears more interference.
    `bit_rate_ratio` is its bits for each sample over the baseline's.
    """

    values: dict[str, Value]
    baseline: Value
    metric: str
    rate: float
    level_db: float
    baseline_level_db: float
    gain_db: float
    bit_rate_ratio: float


def level_at(levels: Sequence[float], errors: Sequence[Estimate], rate: float) -> float:
    """The level at which the error rate passes `rate`, or NaN if it does not.

    The rate's logarithm is interpolated. A point without errors counts as half an error.
    """
    points = sorted(
        (level, max(found.value, 0.5 / found.total))
        for level, found in zip(levels, errors, strict=True)
        if found.total > 0 and (found.value > 0 or 0.5 / found.total < rate)
    )
    # From the clean end, so that the rate stays below the target beyond the level found.
    for (x, y), (next_x, next_y) in pairwise(points[::-1] if _falls(points) else points):
        if y <= rate < next_y:
            return x + (next_x - x) * math.log(rate / y) / math.log(next_y / y)
    return math.nan


def _falls(points: Sequence[tuple[float, float]]) -> bool:
    return bool(points) and points[-1][1] < points[0][1]


def gains(results: Measurements, rates: Sequence[float] | None = None) -> list[Gain]:
    """Of each profile over the one named BASELINE, or else over the first; or so of each case.

    The first swept key must be the noise or the neighbour's power. Without `rates`, the lowest
    powers of ten are taken that both curves pass.
    """
    first = results.points[0]
    key = results.scenario.axes[0].key if results.scenario.axes else ""
    rivals = PROFILE if len(results.scenario.profiles) > 1 else CASE
    metric = first.point.simulation.metrics()[0]
    is_level = key in NOISE_KEYS or key == "neighbour.power_db"
    if not (is_level and rivals in first.values and metric.form == "error rate"):
        return []
    baseline = BASELINE if BASELINE in results.scenario.profiles else first.values[rivals]
    if not results.select({rivals: baseline}):
        baseline = first.values[rivals]
    curves: dict[tuple[tuple[str, Value], ...], list[PointResult]] = {}
    for result in results.points:
        others = tuple(item for item in result.values.items() if item[0] != key)
        curves.setdefault(others, []).append(result)

    found = []
    for others, curve in curves.items():
        values = dict(others)
        theirs = curves[tuple((values | {rivals: baseline}).items())]
        if theirs is curve:
            continue
        passed = []
        for rate in rates or _RATES:
            ours, usual = (
                level_at([float(r.values[key]) for r in each], [r[metric.key] for r in each], rate)
                for each in (curve, theirs)
            )
            gain = usual - ours if key in NOISE_KEYS else ours - usual
            if rates or math.isfinite(gain):
                speed = _bits_per_sample(curve[0]) / _bits_per_sample(theirs[0])
                passed.append(Gain(values, baseline, metric.key, rate, ours, usual, gain, speed))
        found += passed if rates else passed[-_MOST_RATES:]
    return found


def _bits_per_sample(result: PointResult) -> float:
    expense = result.point.simulation.expense
    return expense.bits / expense.samples
