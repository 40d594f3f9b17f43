# SPDX-License-Identifier: GPL-3.0-or-later
"""What it costs the link to find the burst and estimate a fading channel."""

from collections.abc import Iterator
from typing import Any

from .. import sim
from . import Chart, Experiment, Figure
from .thresholds import Curve, needed_db

_LOSS = 0.1
_CHART = Chart("With the channel estimated", "SNR (dB)", "Packet loss", log_y=True)


def _curve(scenario: dict[str, Any]) -> Curve:
    def loss(snr_db: float) -> float:
        (point,) = sim.run(scenario | {"snr_db": snr_db}, workers=1, warn=False).points
        return point["packet_loss"].value

    return Curve(loss)


def _estimation_loss(quick: bool) -> Iterator[Figure]:
    for name, doppler, most_db in (("eva", 70, 0.7), ("etu", 300, 1.3)):
        scenario = {
            "profiles": ["fbmc"],
            "channel": {"name": name, "doppler": doppler},
            "measure": "packet_loss",
            "stop": {"trials": 150 if quick else 3000},
        }
        known = needed_db(_curve(scenario | {"knowledge": "perfect"}), _LOSS, 6, 1.5)
        curve, label = _curve(scenario), f"{name.upper()} at {doppler} Hz"
        estimated, allowed = needed_db(curve, _LOSS, 7.5, 1.5), most_db + 0.7 * quick
        figure = Figure(label, known, estimated, "dB", allowed, "at most", "perfect knowledge")
        yield figure.read_from(_CHART, label, _LOSS, curve.points(-1.5))


EXPERIMENTS = [
    Experiment(
        "estimation-loss",
        "the SNR at which fbmc loses 10% of its packets, with the channel estimated against known",
        _estimation_loss,
    )
]
