# SPDX-License-Identifier: GPL-3.0-or-later
"""Sums of Hermite functions on a square lattice, with every integral taken on a grid of times."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from ...system.threads import one_thread

Values = NDArray[np.float64]
_TIME_STEP = 1 / 24
_TIMES = np.arange(-5, 5, _TIME_STEP)
_REACH = 8


def _functions(orders: Sequence[int], times: Values) -> Values:
    x = math.sqrt(2 * math.pi) * times
    norms = (2**0.25 / math.sqrt(2**k * math.factorial(k)) for k in orders)
    rows = [norm * special.eval_hermite(k, x) for k, norm in zip(orders, norms, strict=True)]
    return np.asarray(rows * np.exp(-(x**2) / 2))


class Lattice:
    """`points` are the channel's, as delay + i Doppler, and `product` is TF."""

    @one_thread()
    def __init__(
        self, orders: Sequence[int], product: float, points: NDArray[np.complex128], weights: Values
    ) -> None:
        self._count = len(orders)
        reach = math.ceil(_REACH / math.sqrt(product))
        steps = math.sqrt(product) * np.arange(-reach, reach + 1)
        self._signal, self._rest = np.zeros((2, self._count**2, self._count**2))
        taken = _functions(orders, _TIMES) * _TIME_STEP
        for delay in np.unique(points.real):
            alike = points.real == delay
            shifts = np.add.outer(steps, points.imag[alike]).ravel()
            tones = np.exp(2j * np.pi * np.outer(_TIMES, shifts)).view(float)
            powers = np.repeat(np.tile(weights[alike], len(steps)), 2)
            on_carrier = np.repeat(steps == 0, 2 * alike.sum())
            for step in steps:
                sent = _functions(orders, _TIMES - delay - step)
                terms = (sent[:, None] * taken).reshape(-1, len(_TIMES)) @ tones
                own = on_carrier & (step == 0)
                self._signal += terms[:, own] * powers[own] @ terms[:, own].T
                self._rest += terms[:, ~own] * powers[~own] @ terms[:, ~own].T

    def sir_db(self, tx: Values, rx: Values) -> float:
        both = np.outer(tx, rx).ravel()
        return 10 * math.log10(abs((both @ self._signal @ both) / (both @ self._rest @ both)))

    @one_thread()
    def best_db(self, biorthogonal: bool, starts: int) -> float:
        """By BFGS with numerical gradients, from the Gaussian and from random pulses near it."""
        count, rng = self._count, np.random.default_rng(7)
        gaussian = np.tile(np.eye(1, count)[0], 1 + biorthogonal)
        scatter = rng.normal(0, 0.1, (starts, len(gaussian))) * (np.arange(starts) > 0)[:, None]
        return -min(
            float(optimize.minimize(lambda c: -self.sir_db(c[:count], c[-count:]), start).fun)
            for start in gaussian + scatter
        )
