# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run found, point by point."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from .metrics import Estimate, Metric
from .scenario import Point, Scenario
from .simulation import Trace
from .sweep import Value
from .tally import Tally


@dataclass(frozen=True)
class PointResult:
    """`result["ber"]` is an Estimate. `errors` of the `trials` had at least one error."""

    point: Point
    trials: int
    errors: int
    metrics: dict[str, Estimate]
    traces: Sequence[Trace]
    noise: dict[str, float]
    """As snr_db, esn0_db and ebn0_db, or empty if there was none."""

    @classmethod
    def from_tally(cls, point: Point, tally: Tally) -> Self:
        simulation = point.simulation
        metrics = simulation.metrics()
        estimates = {metric.key: metric.estimate(tally[metric.key]) for metric in metrics}
        errors = tally[metrics[0].key].nonzero
        noise = simulation.noise.levels(simulation.expense)
        return cls(point, tally.trials, errors, estimates, simulation.traces(tally), noise)

    @property
    def values(self) -> dict[str, Value]:
        return self.point.values

    @property
    def stopped_by(self) -> str:
        return "budget" if self.trials >= self.point.stopping.max_trials else "errors"

    def __getitem__(self, key: str) -> Estimate:
        if key not in self.metrics:
            raise KeyError(f"{key!r} was not measured; {suggestion(key, self.metrics)}")
        return self.metrics[key]

    def to_dict(self) -> dict[str, Any]:
        return {
            "values": self.values,
            "trials": self.trials,
            "errors": self.errors,
            "stopped_by": self.stopped_by,
            "noise": self.noise,
            "metrics": {key: asdict(estimate) for key, estimate in self.metrics.items()},
        }


@dataclass(frozen=True)
class Measurements:
    """The points in the order of the sweep, and how many chunks were computed or found saved."""

    scenario: Scenario
    points: Sequence[PointResult]
    seconds: float
    chunks_computed: int
    chunks_resumed: int

    def select(self, where: Mapping[str, Value] | None = None, **more: Value) -> list[PointResult]:
        """The points with these values: select({"channel.doppler": 70}, profile="fbmc")."""
        wanted = {**(where or {}), **more}
        known = self.points[0].values
        if unknown := [key for key in wanted if key not in known]:
            raise InputError(f"{unknown[0]!r} is not swept; {suggestion(unknown[0], known)}")
        return [result for result in self.points if wanted.items() <= result.values.items()]

    def curve(
        self, metric: str, where: Mapping[str, Value] | None = None, **more: Value
    ) -> tuple[NDArray[Any], NDArray[np.float64]]:
        """The first swept key's values, and the metric at each, for the one curve selected."""
        chosen = self.select(where, **more)
        axis = self.scenario.axes[0] if self.scenario.axes else None
        if axis is None or [result.values[axis.key] for result in chosen] != axis.values:
            raise InputError("a curve needs one value for each key but the first one swept")
        return np.array(axis.values), np.array([result[metric].value for result in chosen])

    @property
    def metrics(self) -> list[Metric]:
        """All that any point measured."""
        simulations = (result.point.simulation for result in self.points)
        return list({m.key: m for each in simulations for m in each.metrics()}.values())

    @property
    def definitions(self) -> dict[str, str]:
        """The method, the noise measures and the metrics in words, by heading."""
        texts: dict[str, dict[str, None]] = {}
        for result in self.points:
            for heading, text in result.point.simulation.definitions().items():
                texts.setdefault(heading, {})[text] = None
        joined = {heading: " ".join(versions) for heading, versions in texts.items()}
        return joined | {metric.label: metric.definition for metric in self.metrics}

    def transmitters(self) -> list[tuple[dict[str, Value], PointResult]]:
        """For each transmitter, the values that set it apart, and the point that stands for it."""
        senders = [repr(result.point.simulation.transmitter()) for result in self.points]

        def matters(key: str) -> bool:
            seen: dict[object, str] = {}
            for result, sender in zip(self.points, senders, strict=True):
                others = tuple(value for name, value in result.values.items() if name != key)
                if seen.setdefault(others, sender) != sender:
                    return True
            return False

        keys = [key for key in self.points[0].values if key == "profile" or matters(key)]
        longest: dict[tuple[Value, ...], PointResult] = {}
        for result in self.points:
            values = tuple(result.values[key] for key in keys)
            if values not in longest or result.trials > longest[values].trials:
                longest[values] = result
        return [(dict(zip(keys, values, strict=True)), one) for values, one in longest.items()]

    def traces(self) -> list[tuple[dict[str, Value], Trace]]:
        """Each trace with the values that it belongs to."""
        own = [(r.values, t) for r in self.points for t in r.traces if not t.of_transmitter]
        shared = [(v, t) for v, r in self.transmitters() for t in r.traces if t.of_transmitter]
        return own + shared
