# SPDX-License-Identifier: GPL-3.0-or-later
"""Named experiments that set our figures beside published ones.

Every module of this package lists its own in `EXPERIMENTS`.
"""

import importlib
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Figure:
    """One measured number and the one that it is held against.

    `source` says where `reference` comes from: "paper", "theory", "target", or "reference model"
    for a double-precision model of the paper's equations. `tolerance` is in `unit`. A figure that
    is not `required` is a claim that is reported, met or not, and does not fail its experiment.
    """

    label: str
    reference: float
    ours: float
    unit: str
    tolerance: float
    rule: Literal["within", "at least", "at most"] = "within"
    source: str = "paper"
    required: bool = True

    @property
    def met(self) -> bool:
        high_enough = self.ours >= self.reference - self.tolerance
        low_enough = self.ours <= self.reference + self.tolerance
        return {
            "within": high_enough and low_enough,
            "at least": high_enough,
            "at most": low_enough,
        }[self.rule]


@dataclass(frozen=True)
class Experiment:
    """`run(quick)` yields each figure as soon as it has it. A quick run takes a few seconds."""

    name: str
    description: str
    run: Callable[[bool], Iterable[Figure]]


def experiments() -> list[Experiment]:
    """All the experiments."""
    modules = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    return [entry for name in modules for entry in importlib.import_module(name).EXPERIMENTS]
