# SPDX-License-Identifier: GPL-3.0-or-later
"""Hermite pulses in continuous time, on the channels of the two papers."""

import itertools
import math
from collections.abc import Iterator

from scipy import special

from ..pulses.design.hermite_lattice import HermiteLattice, Spread
from . import MODEL, Chart, Experiment, Figure
from .models import hermite

TOLERANCE = 0.05
LATTICE_STEPS = (9 / 8, 10 / 8, 11 / 8)
_TF = "Lattice area TF"


def _square(quick: bool) -> Iterator[Figure]:
    nodes, weights = special.roots_legendre(6)
    orders = range(0, 32, 4)
    for area in (1e-3,) if quick else (1e-3, 1e-2):
        side = (nodes * math.sqrt(area) / 2, weights)
        spread = Spread.separable(side, side)
        for product in (1.1, 2) if quick else (1.1, 1.25, 1.5, 2):
            lattice = HermiteLattice(orders, 1 / product, spread)
            model = hermite.Lattice(orders, product, spread.points, spread.weights)
            for kind in ("OFDM", "BFDM"):
                ours = model.sir_db(*lattice.optimise(kind == "BFDM", starts=50))
                best = model.best_db(kind == "BFDM", starts=3 if quick else 20)
                label = f"square channel of {area:g}, TF {product:g}: {kind}"
                figure = Figure(label, best, ours, "dB", TOLERANCE, "at least", MODEL)
                yield figure.on(
                    Chart("Square channels", _TF, "SIR (dB)"), f"{kind}, {area:g}", product
                )


def _exponential_spread(reading: str, dispersion: float) -> Spread:
    """The paper leaves open how the dispersion is split.

    "literal" is Tm = Bd. "balanced" has equal RMS spreads, and a receiver delayed by Tm.
    """
    balanced = reading == "balanced"
    delay_spread = math.sqrt(dispersion / (math.sqrt(8) if balanced else 1))
    (delays, powers), (shifts, shares) = special.roots_laguerre(14), special.roots_chebyt(8)
    doppler = dispersion / delay_spread / 2
    return Spread.separable(
        ((delays - balanced) * delay_spread, powers), (shifts * doppler, shares)
    )


def _exponential(quick: bool) -> Iterator[Figure]:
    orders = range(0, 22, 2)
    cases = itertools.product(("literal", "balanced"), (1e-2, 1e-3, 1e-4))
    for reading, dispersion in [("balanced", 1e-2)] if quick else cases:
        spread, curve = _exponential_spread(reading, dispersion), f"dispersion {dispersion:g}"
        charts = [
            Chart(f"{way}, {reading} channel", _TF, "SIR (dB)") for way in ("Exact", "Taylor")
        ]
        for product in (step**2 for step in LATTICE_STEPS[: 1 if quick else None]):
            exact, taylor = (
                HermiteLattice(orders, 1 / product, each) for each in (spread, spread.taylor())
            )
            model = hermite.Lattice(orders, product, spread.points, spread.weights)
            label, best = (
                f"{reading} channel of {dispersion:g}, TF {product:.4f}",
                model.best_db(False, 4),
            )
            pair = exact.optimise(False, starts=4)
            ours = model.sir_db(*pair)
            figure = Figure(f"{label}: exact", best, ours, "dB", TOLERANCE, "at least", MODEL)
            yield figure.on(charts[0], curve, product)
            predicted = exact.sinr_db(*pair)
            yield Figure(f"{label}: as predicted", ours, predicted, "dB", TOLERANCE, source=MODEL)
            # The paper has it follow the optimum closely, but it breaks down in one case.
            holds = (reading, dispersion) != ("literal", 1e-2)
            ours = model.sir_db(*taylor.optimise(False, starts=1))
            figure = Figure(
                f"{label}: by Taylor", best, ours, "dB", 0.5, "at least", required=holds
            )
            yield figure.on(charts[1], curve, product)


EXPERIMENTS = [
    Experiment("design-bfdm", "orthogonal and biorthogonal Hermite pulses", _square),
    Experiment("design-hermite", "Hermite pulses by the exact and the Taylor SIR", _exponential),
]
