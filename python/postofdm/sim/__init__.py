# SPDX-License-Identifier: GPL-3.0-or-later
"""The Monte Carlo simulator: `run(scenario)` gives `Results`."""

from .measurements import PointResult
from .metrics import Estimate
from .results import Results
from .runner import Progress, ScenarioWarning, run
from .scenario import Scenario, load

__all__ = [
    "Estimate",
    "PointResult",
    "Progress",
    "Results",
    "Scenario",
    "ScenarioWarning",
    "load",
    "run",
]
