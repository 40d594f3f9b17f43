# SPDX-License-Identifier: GPL-3.0-or-later
"""Perfect-reconstruction FMT filters of the best time-frequency localisation.

After Pinchon and Siohan, "Time-frequency localization optimization of PR FMT: case of an
overlapping factor equal to 2" (2019). With R = hop - fft_size, any R angles alpha and R angles
beta give a filter of length 2 hop that reconstructs perfectly. With every beta at a right angle,
its length is hop.
"""

import numpy as np
from numpy.typing import ArrayLike

from ...channels.scattering import Values
from ...inputs.errors import InputError
from ...system.threads import one_thread
from ..analysis.shape import log_localisation
from ..limits import checked_count, checked_size
from ..pair import PulsePair
from ..prototypes import Taps

_HIGHEST_DEGREE = 32
_DEGREE_BEFORE_FREE_ANGLES = 12


def drrc(fft_size: int, hop: int) -> PulsePair:
    """The dual root raised cosine: `hop` taps, flat between two quarter sines."""
    filters = _Filters(fft_size, hop, 1)
    return filters.pair(filters.ramp(2), {"method": "drrc"})


def cf2n(fft_size: int, hop: int, representation: int = 1) -> PulsePair:
    """The closed form of 2 hop taps, whose angles rise evenly. Representations 1 to 4 differ in
    where they sample that line; 1 is the best.
    """
    filters = _Filters(fft_size, hop, 2)
    angles = filters.ramp(checked_count("representation", representation, 1, 4))
    return filters.pair(angles, {"method": "cf2n"})


def fmt_from_angles(fft_size: int, hop: int, alpha: ArrayLike, beta: ArrayLike) -> PulsePair:
    """The filter of 2 hop taps for hop - fft_size angles of each kind, in radians."""
    filters = _Filters(fft_size, hop, 2)
    for name, angles in (("alpha", alpha), ("beta", beta)):
        if np.shape(angles) != (filters.excess,):
            raise InputError(f"{name} must be {filters.excess} angles, hop - fft_size")
    return filters.pair(np.concatenate([alpha, beta], dtype=float), {"method": "fmt"})


@one_thread()
def design_fmt(
    fft_size: int,
    hop: int,
    overlap: int = 2,
    degree: int | None = 5,
    representation: int | None = None,
) -> PulsePair:
    """The best localised filter of `overlap` (1 or 2) times `hop` taps, with the energy fft_size.

    The angles follow polynomials of `degree` coefficients each, or are all free if that is None.
    The compact `representation` is 1 or 2 for one polynomial each for alpha and beta, 3 or 4 for
    one through both, and 5 or 6 for an odd one through both. The two of each kind sample the same
    polynomials at different points, and so reach the same filter. The default is the best of its
    degree: 1 for an overlap of 2, and 5 for an overlap of 1, whose optimum is symmetric.
    """
    filters = _Filters(fft_size, hop, checked_count("overlap", overlap, 1, 2))
    usual = 1 if overlap == 2 else 5
    representation = usual if representation is None else representation
    representation = checked_count("representation", representation, 1, 6)
    if degree is not None:
        degree = checked_count("degree", degree, 1, _HIGHEST_DEGREE)
        angles = filters.best_polynomials(degree, representation)
    else:
        angles = filters.best_near(filters.best_polynomials(_DEGREE_BEFORE_FREE_ANGLES, usual))
    settings = {"degree": degree, "representation": representation if degree else None}
    return filters.pair(angles, {"method": "fmt", **settings})


class _Filters:
    """Each tap is a function of one alpha times a function of one beta."""

    def __init__(self, fft_size: int, hop: int, overlap: int) -> None:
        self.fft_size = size = checked_size(fft_size)
        self.hop = hop = checked_count("hop", hop, size + 1, 2 * size - 1)
        self.excess = excess = hop - size
        self.overlap = overlap
        # Indices into the table of _factors.
        sines, cosines, negated = np.arange(3 * excess).reshape(3, excess)
        one, zero = 3 * excess, 3 * excess + 1
        middle = np.ones(size - excess, int)
        first = np.r_[sines, one * middle, cosines, cosines, zero * middle, negated]
        second = np.r_[np.full(hop, one), cosines, one * middle, cosines]
        second[excess + sines] = sines
        wrapped = sines[size - excess :]
        second[excess + wrapped - size] = wrapped
        self._indices = first[: overlap * hop], second[: overlap * hop]

    def pair(self, angles: Values, design: dict[str, object]) -> PulsePair:
        (first, _), (second, _) = self._factors(angles)
        return PulsePair(first * second, first * second, self.fft_size, self.hop, design=design)

    def ramp(self, representation: int) -> Values:
        """Angles that rise evenly from 0 to a right angle."""
        runs = self.overlap if representation <= 2 else 1
        count = self.overlap * self.excess // runs
        steps = np.arange(count)
        rise = (steps + 0.5) / count if representation % 2 else (steps + 1) / (count + 1)
        return np.concatenate([np.pi / 2 * (run + rise) / runs for run in range(runs)])

    def best_polynomials(self, degree: int, representation: int) -> Values:
        from scipy import linalg, optimize, special

        runs = self.overlap if representation <= 2 else 1
        count = self.overlap * self.excess // runs
        powers = np.arange(1, 2 * degree, 2) if representation >= 5 else np.arange(degree)
        places = (2 * np.arange(count) + 1) / count - 1
        legendre = special.eval_legendre(powers, places[:, None])
        # An orthogonal basis keeps the problem well conditioned at any size.
        basis = linalg.block_diag(*[linalg.orth(legendre) * np.sqrt(count)] * runs)
        middle = np.full(len(basis), np.pi / 4)
        if basis.size == 0:
            return middle

        def cost(weights: Values) -> tuple[float, Values]:
            value, gradient = self._cost(middle + basis @ weights)
            return value, gradient @ basis

        start = (self.ramp(1) - middle) @ basis / count
        best = optimize.minimize(cost, start, jac=True, method="BFGS", options={"gtol": 1e-8})
        return np.asarray(middle + basis @ best.x)

    def best_near(self, angles: Values) -> Values:
        from scipy import optimize

        options = {"ftol": 1e-15, "gtol": 1e-10, "maxiter": 500}
        best = optimize.minimize(self._cost, angles, jac=True, method="L-BFGS-B", options=options)
        return np.asarray(best.x)

    def _factors(self, angles: Values) -> list[tuple[Taps, Taps]]:
        """For alpha and then beta: each tap's factor, and its derivative by the angle."""
        both = np.r_[angles, np.full(2 * self.excess - len(angles), np.pi / 2)].reshape(2, -1)
        return [
            (np.r_[sin, cos, -sin, 1, 0][indices], np.r_[cos, -sin, -cos, 0, 0][indices])
            for sin, cos, indices in zip(np.sin(both), np.cos(both), self._indices, strict=True)
        ]

    def _cost(self, angles: Values) -> tuple[float, Values]:
        (first, first_slope), (second, second_slope) = self._factors(angles)
        value, by_tap = log_localisation(first * second)
        slopes = zip(self._indices, (first_slope * second, second_slope * first), strict=True)
        gradient = [
            np.bincount(i % self.excess, by_tap * slope, self.excess) for i, slope in slopes
        ]
        return -value, -np.concatenate(gradient, dtype=float)[: len(angles)]
