# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator against closed forms: its error rates, and the honesty of its intervals."""

import math
from collections.abc import Iterator
from typing import Any

from .. import sim
from ..sim.theory import qam_ber
from . import Chart, Experiment, Figure

_CONSTELLATIONS = {"qpsk": 4, "16qam": 16, "64qam": 64}
# A static draw has no interference between carriers, which the closed form leaves out.
_CHANNELS: dict[str, dict[str, Any]] = {
    "white noise": {"name": "awgn"},
    "flat Rayleigh": {"name": "rayleigh", "doppler": 0},
}
_PREFIX_DB = 10 * math.log10(1 + 36 / 512)


def _theory(constellation: str, channel: str, ebn0_db: float) -> float:
    return qam_ber(_CONSTELLATIONS[constellation], ebn0_db, rayleigh=channel != "white noise")


def _uncoded_qam(quick: bool) -> Iterator[Figure]:
    cases = [
        ("qpsk", "white noise", 6),
        ("16qam", "white noise", 10),
        ("64qam", "white noise", 14),
        ("qpsk", "flat Rayleigh", 10),
        ("16qam", "flat Rayleigh", 20),
        ("64qam", "flat Rayleigh", 20),
    ]
    for constellation, channel, ebn0_db in cases:
        trials = (100 if channel == "white noise" else 400) * (1 if quick else 10)
        scenario = {
            "kind": "grid",
            "profiles": ["ofdm", "fbmc"],
            "profile": {"payload.constellation": constellation},
            "channel": _CHANNELS[channel],
            "ebn0_db": ebn0_db,
            "rows": 2,
            "measure": "ber",
            "stop": {"trials": trials},
        }
        for result in sim.run(scenario, workers=1, warn=False).points:
            name, ber = result.values["profile"], result["ber"]
            exact = _theory(constellation, channel, ebn0_db - _PREFIX_DB * (name == "ofdm"))
            # One 95% interval in twenty misses. These are widened to hold for all twelve at once.
            margin = 1.46 * (ber.high - ber.value if exact > ber.value else ber.value - ber.low)
            label = f"BER of {name}, {constellation}, {channel}, Eb/N0 {ebn0_db} dB"
            chart = Chart(f"On {channel}", "Eb/N0 (dB)", "BER", log_y=True)
            figure = Figure(label, exact, ber.value, "", margin, source="theory")
            yield figure.on(chart, str(name), f"{constellation}, {ebn0_db}")


def _interval_coverage(quick: bool) -> Iterator[Figure]:
    seeds = 40 if quick else 1000
    for channel, ebn0_db in (("white noise", 8), ("flat Rayleigh", 12)):
        scenario = {
            "kind": "grid",
            "profiles": ["ofdm"],
            "profile": {
                "fft_size": 32,
                "carriers": 24,
                "waveform.cyclic_prefix": 0,
                "payload.constellation": "16qam",
            },
            "channel": _CHANNELS[channel],
            "ebn0_db": ebn0_db,
            "measure": "ber",
            "sweep": {"seed": range(seeds)},
        }
        exact = _theory("16qam", channel, ebn0_db)
        found = [result["ber"] for result in sim.run(scenario, workers=1, warn=False).points]
        covered = 100 * sum(ber.low <= exact <= ber.high for ber in found) / seeds
        label = f"Intervals that hold the true BER, {channel}, {seeds} seeds"
        yield Figure(label, 95, covered, "%", 300 * math.sqrt(0.95 * 0.05 / seeds), source="theory")


EXPERIMENTS = [
    Experiment("uncoded-qam", "simulated BER of Gray QAM against the closed forms", _uncoded_qam),
    Experiment(
        "interval-coverage",
        "how often the simulator's 95% intervals hold the truth, with its usual stopping rule",
        _interval_coverage,
    ),
]
