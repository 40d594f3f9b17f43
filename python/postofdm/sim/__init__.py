# SPDX-License-Identifier: GPL-3.0-or-later
"""The Monte Carlo simulator: `run(scenario)` gives `Results`."""

from .metrics import Estimate
from .results import PointResult, Results
from .runner import Progress, run
from .scenario import Scenario, load

__all__ = ["Estimate", "PointResult", "Progress", "Results", "Scenario", "load", "run"]
