# SPDX-License-Identifier: GPL-3.0-or-later
"""What it costs the link to find the burst and estimate a fading channel."""

from collections.abc import Iterator
from typing import Any

from .. import sim
from . import Experiment, Figure, target
from .thresholds import needed_db

_LOSS = 0.1
_MOST_DB = 2.5


def _needed_snr(scenario: dict[str, Any], guess_db: float) -> float:
    def loss(snr_db: float) -> float:
        return (
            sim.run(scenario | {"snr_db": snr_db}, workers=1, warn=False)
            .points[0]["packet_loss"]
            .value
        )

    return needed_db(loss, _LOSS, guess_db, 1.5)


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
        yield target(label, "at most", _MOST_DB, estimated - known, "dB")


EXPERIMENTS = [
    Experiment(
        "estimation-loss",
        "the SNR at which fbmc loses 10% of its packets, with the channel estimated against known",
        _estimation_loss,
    )
]
