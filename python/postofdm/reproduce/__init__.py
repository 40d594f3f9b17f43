# SPDX-License-Identifier: GPL-3.0-or-later
"""Named experiments that set our figures beside published ones.

A module of this package lists its own in `EXPERIMENTS`.
"""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

MODEL = "reference model"
PAPER = "paper"
Rule = Literal["within", "at least", "at most"]


@dataclass(frozen=True)
class Chart:
    """A plot that several figures share."""

    title: str
    x_label: str
    y_label: str
    log_y: bool = False


@dataclass(frozen=True)
class Place:
    """Where a figure is drawn: at `x` on a curve of a chart.

    A figure that is itself a place on the x axis, such as a threshold, has instead the `level` that
    it is for, and the (x, y) `points` of the curve from which it was read.
    """

    chart: Chart
    curve: str
    x: float | str | None = None
    level: float | None = None
    points: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Figure:
    """One measured number and the one that it is held against.

    `source` says where `reference` comes from: "paper", "theory", "target", MODEL for one
    of the double-precision models in `models`, or a baseline. The last two are run each time.
    `tolerance` is in `unit`. A figure that is not `required` is a claim that is reported, met or
    not, and does not fail its experiment.
    """

    label: str
    reference: float
    ours: float
    unit: str
    tolerance: float
    rule: Rule = "within"
    source: str = PAPER
    required: bool = True
    place: Place | None = None

    def on(self, chart: Chart, curve: str, x: float | str) -> Self:
        return replace(self, place=Place(chart, curve, x))

    def read_from(
        self, chart: Chart, curve: str, level: float, points: Iterable[tuple[float, float]]
    ) -> Self:
        return replace(self, place=Place(chart, curve, None, level, tuple(points)))

    @property
    def verdict(self) -> str:
        if self.met:
            return "met"
        return "missed" if self.required else "not reproduced"

    @property
    def met(self) -> bool:
        high_enough = self.ours >= self.reference - self.tolerance
        low_enough = self.ours <= self.reference + self.tolerance
        return {
            "within": high_enough and low_enough,
            "at least": high_enough,
            "at most": low_enough,
        }[self.rule]


def verdict(figures: Sequence[Figure]) -> str:
    """Of an experiment. It is not "met" unless most of the published claims hold."""
    if any(figure.verdict == "missed" for figure in figures):
        return "missed"
    claims = [figure.met for figure in figures if figure.source == PAPER]
    return "not reproduced" if claims and 2 * sum(claims) <= len(claims) else "met"


def target(label: str, rule: Rule, limit: float, ours: float, unit: str = "") -> Figure:
    """A figure that the module sets itself, with no tolerance."""
    return Figure(label, limit, float(ours), unit, 0, rule, "target")


@dataclass(frozen=True)
class Experiment:
    """`run(quick)` yields each figure as soon as it has it. A quick run takes a few seconds."""

    name: str
    description: str
    run: Callable[[bool], Iterable[Figure]]


def experiments() -> list[Experiment]:
    """All the experiments."""
    names = (
        f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__) if not module.ispkg
    )
    modules = map(importlib.import_module, names)
    return [entry for module in modules for entry in getattr(module, "EXPERIMENTS", ())]
