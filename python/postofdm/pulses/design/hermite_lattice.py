# SPDX-License-Identifier: GPL-3.0-or-later
"""Combinations of Hermite functions on a square lattice, in continuous time.

Time and frequency are in the units in which u_0(t) = 2^(1/4) exp(-pi t^2), and the lattice's step
is sqrt(TF) in both. After Trigui, Siala, Affes, Stéphenne and Boujemâa, "Optimum pulse shaping for
OFDM/BFDM systems operating in time varying multi-path channels" (2007), and Ayadi, Kammoun and
Siala, "Optimal OFDM pulse design, analysis and implementation over doubly dispersive channel".
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...channels.scattering import Values
from ...system.threads import one_thread
from .fitting import Progress, unwatched
from .ping_pong import unit

Cost = Callable[[Values, Values], tuple[float, Values, Values]]
"""From the coefficients of tx and rx to a value and its gradient by each."""

_TAYLOR_STEP = 1e-3
_POINTS_AT_ONCE = 4096
# An ambiguity function is below 1e-7 this far beyond the sum of its functions' turning points.
_SKIRT = 1.8


@dataclass(frozen=True, eq=False)
class Spread:
    """A scattering function as weighted points, each the complex number delay + i Doppler."""

    points: NDArray[np.complex128]
    weights: Values

    @classmethod
    def separable(cls, delays: tuple[Values, Values], shifts: tuple[Values, Values]) -> Self:
        """From the nodes and weights of a rule for each axis, scaled to a power of 1."""
        weights = np.outer(delays[1], shifts[1]).ravel()
        return cls(np.add.outer(delays[0], 1j * shifts[0]).ravel(), weights / weights.sum())

    def taylor(self) -> "Spread":
        """What is left when |A|^2 is expanded to the second order about each lattice point.

        The first-order and mixed terms cancel over the lattice. What remains is half of each mean
        square times a second derivative, which five points take as a difference.
        """
        in_time, in_frequency = (
            self.weights @ part**2 / (2 * _TAYLOR_STEP**2)
            for part in (self.points.real, self.points.imag)
        )
        weights = [1 - 2 * (in_time + in_frequency), in_time, in_time, in_frequency, in_frequency]
        return Spread(
            np.array([step * _TAYLOR_STEP for step in (0, 1, -1, 1j, -1j)]), np.array(weights)
        )


def hermite_functions(orders: Sequence[int], times: ArrayLike) -> Values:
    """[order, time]: the orthonormal Hermite functions."""
    x = math.sqrt(2 * math.pi) * np.asarray(times, float)
    rows = [np.zeros_like(x), 2**0.25 * np.exp(-(x**2) / 2)]
    for k in range(max(orders)):
        rows.append(math.sqrt(2 / (k + 1)) * x * rows[-1] - math.sqrt(k / (k + 1)) * rows[-2])
    return np.array(rows[1:])[list(orders)]


def cross_ambiguities(orders: Sequence[int], points: ArrayLike) -> NDArray[np.complex128]:
    """[k, p, point]: the integral of u_p(t + x/2) u_k(t - x/2) exp(-2 pi i y t) at x + iy.

    For even orders k >= p and z = sqrt(pi) (x + iy), it is
    sqrt(p! / k!) z^(k - p) L_p^(k - p)(|z|^2) exp(-|z|^2 / 2); swapping k and p conjugates it.
    """
    from scipy.special import eval_genlaguerre

    z = math.sqrt(math.pi) * np.asarray(points, complex)
    square = np.abs(z) ** 2
    envelopes = {step: z**step * np.exp(-square / 2) for step in {k - orders[0] for k in orders}}
    values = np.empty((len(orders), len(orders), len(z)), complex)
    for i, k in enumerate(orders):
        for j, p in enumerate(orders[: i + 1]):
            scale = math.sqrt(math.factorial(p) / math.factorial(k))
            values[i, j] = scale * eval_genlaguerre(p, k - p, square) * envelopes[k - p]
            values[j, i] = values[i, j].conj()
    return values


def descend(cost: Cost, start: Values) -> tuple[Values, Values]:
    """The unit-energy tx and rx of a local minimum. `start` has a row for each, or one for both."""
    from scipy import optimize

    count = start.shape[1]

    def joint_cost(values: Values) -> tuple[float, Values]:
        value, by_tx, by_rx = cost(values[:count], values[-count:])
        return value, np.r_[by_tx, by_rx] if len(start) == 2 else by_tx + by_rx

    options = {"gtol": 1e-4}
    found = optimize.minimize(joint_cost, start.ravel(), jac=True, method="BFGS", options=options).x
    return unit(found[:count]), unit(found[-count:])


class HermiteLattice:
    """The SINR as a ratio of two quadratic forms in the products of tx's and rx's coefficients.

    `orders` are evenly spaced even numbers, `density` is 1 / TF and `noise` is 1 / SNR.
    """

    @one_thread()
    def __init__(self, orders: range, density: float, spread: Spread, noise: float = 0) -> None:
        self.orders = orders
        step = 1 / math.sqrt(density)
        radius = 2 * math.sqrt((2 * orders[-1] + 1) / (2 * math.pi)) + _SKIRT
        reach = math.ceil((radius + np.abs(spread.points).max()) / step)
        steps = step * np.arange(-reach, reach + 1)
        lattice = np.add.outer(steps, 1j * steps).ravel()
        points = np.add.outer(lattice[lattice != 0], spread.points)
        weights = np.broadcast_to(spread.weights, points.shape)
        # All points about one lattice point stay or go together, as differences need.
        near = np.abs(points).min(axis=1) < radius
        self._signal = self._form(spread.points, spread.weights)
        self._rest = self._form(points[near].ravel(), weights[near].ravel())
        self._rest += noise * np.eye(len(self._rest))

    def sinr_db(self, tx: Values, rx: Values) -> float:
        """NaN if an approximation makes the signal or the interference negative."""
        products = np.outer(tx, rx).ravel()
        signal, rest = products @ self._signal @ products, products @ self._rest @ products
        return 10 * math.log10(signal / rest) if signal > 0 and rest > 0 else math.nan

    @one_thread()
    def optimise(
        self, biorthogonal: bool, starts: int, seed: int = 0, progress: Progress = unwatched
    ) -> tuple[Values, Values]:
        """The unit-energy coefficients of tx and rx, which are equal unless `biorthogonal`.

        The first start is the Gaussian, and the others are random, with falling coefficients.
        """
        count, rng = len(self.orders), np.random.default_rng(seed)
        gaussian = np.eye(1, count)
        results = [descend(self._cost, gaussian)]
        for done in range(1, starts):
            progress(done / starts)
            scatter = rng.normal(size=(1 + biorthogonal, count)) * rng.uniform(0.02, 0.4)
            results.append(descend(self._cost, gaussian + scatter * 0.8 ** np.arange(count)))
        return min(results, key=lambda pair: self._cost(*pair)[0])

    def _form(self, points: NDArray[np.complex128], weights: Values) -> Values:
        form = np.zeros((len(self.orders) ** 2,) * 2)
        for first in range(0, len(points), _POINTS_AT_ONCE):
            part = slice(first, first + _POINTS_AT_ONCE)
            values = cross_ambiguities(self.orders, points[part]).reshape(len(form), -1).view(float)
            form += values * np.repeat(weights[part], 2) @ values.T
        return form

    def _cost(self, tx: Values, rx: Values) -> tuple[float, Values, Values]:
        """The logarithm of 1 / SINR, and its gradients."""
        products = np.outer(tx, rx).ravel()
        signal, rest = self._signal @ products, self._rest @ products
        floor = 1e-14 * (products @ products)
        signal_power, rest_power = max(products @ signal, floor), max(products @ rest, floor)
        slopes = 2 * (rest / rest_power - signal / signal_power).reshape(len(tx), -1)
        return math.log(rest_power / signal_power), slopes @ rx, tx @ slopes
