# SPDX-License-Identifier: GPL-3.0-or-later
"""The Monte Carlo simulator: `run(scenario)` gives `Results`."""

from .equal_rate import modes_at_rate
from .gains import Gain
from .measurements import PointResult
from .metrics import Estimate
from .results import Results
from .runner import Progress, ScenarioWarning, run
from .scenario import Scenario, load

__all__ = [
    "Estimate",
    "Gain",
    "PointResult",
    "Progress",
    "Results",
    "Scenario",
    "ScenarioWarning",
    "load",
    "modes_at_rate",
    "run",
]
