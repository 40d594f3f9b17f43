# SPDX-License-Identifier: GPL-3.0-or-later
"""What it costs the link to find the burst and estimate a fading channel."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from .. import sim
from . import Experiment, Figure

_LOSS = 0.1
_MOST_DB = 2.5
_STEP_DB = 1.5
_SNR_RANGE_DB = (-15, 30)


def _needed_snr(scenario: dict[str, Any], guess_db: float) -> float:
    """Walks to the two SNRs on either side of the wanted loss, and interpolates its logarithm."""

    @cache
    def excess(snr_db: float) -> float:
        loss = sim.run(scenario | {"snr_db": snr_db}, workers=1).points[0]["packet_loss"]
        return math.log(max(loss.count, 0.5) / loss.total / _LOSS)

    low = guess_db
    while _SNR_RANGE_DB[0] < low < _SNR_RANGE_DB[1]:
        if excess(low) <= 0:
            low -= _STEP_DB
        elif excess(low + _STEP_DB) > 0:
            low += _STEP_DB
        else:
            return low + _STEP_DB * excess(low) / (excess(low) - excess(low + _STEP_DB))
    return math.nan


def _estimation_loss(quick: bool) -> Iterator[Figure]:
    for name, doppler in (("eva", 70), ("etu", 300)):
        scenario = {
            "profiles": ["fbmc"],
            "channel": {"name": name, "doppler": doppler},
            "measure": "packet_loss",
            "stop": {"trials": 150 if quick else 3000},
        }
        known = _needed_snr(scenario | {"knowledge": "perfect"}, 6)
        estimated = _needed_snr(scenario | {"knowledge": "estimated"}, 7.5)
        label = f"{name.upper()} at {doppler} Hz: {estimated:.2f} dB against {known:.2f} dB"
        yield Figure(label, _MOST_DB, estimated - known, "dB", 0, "at most", "target")


EXPERIMENTS = [
    Experiment(
        "estimation-loss",
        "The SNR at which fbmc loses 10% of its packets, with the channel estimated against known",
        _estimation_loss,
    )
]
