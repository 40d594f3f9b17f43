# SPDX-License-Identifier: GPL-3.0-or-later
"""BICM capacity and its gradient, by integration over a grid of received values."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.errors import InputError
from ..system.threads import one_thread
from .own import checked

Reals = NDArray[np.float64]
CHANNELS = ("awgn", "rayleigh")
LOWEST_SNR_DB, HIGHEST_SNR_DB = -20, 40
# In standard deviations of the noise on one axis. Together they keep the error below 1e-4 bit.
_STEP, _REACH = 0.8, 5.5
_MOST_VALUES_AT_ONCE = 2**21


@one_thread()
def bicm_capacity(points: ArrayLike, esn0_db: float, channel: str = "awgn") -> float:
    """The sum over a label's bits of I(bit; y), in bits per cell, for up to 4096 points.

    For `esn0_db` the points are scaled to unit mean power. `channel` is "awgn", or "rayleigh"
    for independent gains of unit mean power that the receiver knows.
    """
    alphabet = checked(points).astype(complex)
    if len(alphabet) > 4096:
        raise InputError(f"the number of points is {len(alphabet)}, but must be at most 4096")
    alphabet /= np.sqrt(np.mean(abs(alphabet) ** 2))
    parts = np.stack([alphabet.real, alphabet.imag])
    return float(capacity_by_bit(parts, esn0_db, channel)[0].sum())


def threshold_db(points: ArrayLike, rate: float, channel: str = "awgn") -> float:
    """The Es/N0 at which the BICM capacity is that which a code of `rate` needs."""
    from scipy import optimize  # Late, since it would slow the start of every command.

    needed = rate * math.log2(len(checked(points)))
    low = max(10 * math.log10(2 ** max(needed, 1e-9) - 1), LOWEST_SNR_DB)

    def surplus(esn0_db: float) -> float:
        return bicm_capacity(points, esn0_db, channel) - needed

    # The work grows with the SNR, so the search climbs from Shannon's limit.
    while 0 < rate < 1 and low < HIGHEST_SNR_DB and surplus(low) < 0:
        if surplus(high := min(low + 3, HIGHEST_SNR_DB)) >= 0:
            return float(optimize.brentq(surplus, low, high, xtol=1e-4))
        low = high
    raise InputError(
        f"rate is {rate!r}, but must be one that these points reach between {LOWEST_SNR_DB} and "
        f"{HIGHEST_SNR_DB} dB"
    )


def check_conditions(esn0_db: float, channel: str) -> None:
    if not LOWEST_SNR_DB <= esn0_db <= HIGHEST_SNR_DB:
        raise InputError(
            f"esn0_db is {esn0_db!r}, but must be from {LOWEST_SNR_DB} to {HIGHEST_SNR_DB}"
        )
    if channel not in CHANNELS:
        raise InputError(f"channel is {channel!r}, but must be one of {', '.join(CHANNELS)}")


def capacity_by_bit(
    parts: Reals, esn0_db: float, channel: str, mirrored: bool = False
) -> tuple[Reals, Reals]:
    """Each bit's capacity, and the gradient of their sum with respect to `parts`.

    `parts` is [2, points], or [1, levels] for one axis. If they are `mirrored` in the axes, only
    the first quadrant is integrated; the gradients of mirror images must then be summed.
    """
    check_conditions(esn0_db, channel)
    capacities, gradient = np.zeros(parts.shape[1].bit_length() - 1), np.zeros_like(parts)
    for power, share in _fading(channel, esn0_db):
        sigma = math.sqrt(0.5 / power) * 10 ** (-esn0_db / 20)
        weight = share * (2 ** len(parts) if mirrored else 1)
        for by_bit, slope in _integrate(parts / sigma, mirrored):
            capacities += weight * by_bit
            gradient += weight / sigma * slope
    return capacities, gradient


def _fading(channel: str, esn0_db: float) -> list[tuple[float, float]]:
    """Power gains and their shares: for Rayleigh, the trapezoidal rule over their logarithm."""
    if channel == "awgn":
        return [(1.0, 1.0)]
    step = 0.7
    powers = np.exp(np.arange(1.9, -7 - max(esn0_db, 0) / 10, -step))
    return list(zip(powers, step * powers * np.exp(-powers), strict=True))


def _axis(values: Reals, mirrored: bool) -> tuple[Reals, Reals]:
    """Each value's probability of landing on each line of the grid, and the derivative of that."""
    reach = math.ceil(_REACH / _STEP)
    lines = np.unique(np.add.outer(np.unique(np.floor(values / _STEP)), range(-reach, reach + 1)))
    offsets = _STEP * (lines[lines >= 0 if mirrored else slice(None)] + 0.5) - values[:, None]
    # Clipped, since subnormal numbers are slow.
    chances = _STEP / math.sqrt(2 * math.pi) * np.exp(-0.5 * np.minimum(offsets**2, 200))
    return chances, chances * offsets


def _label_bits(count: int) -> Reals:
    """[2 m, count]: for each bit in turn, the labels in which it is 0, and those where it is 1."""
    ones = np.arange(count) >> np.arange(count.bit_length() - 1)[::-1, None] & 1
    return np.asarray(np.stack([1 - ones, ones], 1).reshape(-1, count), float)


def _integrate(parts: Reals, mirrored: bool) -> Iterator[tuple[Reals, Reals]]:
    """The shares of strips of the grid, for points in units of the noise.

    The density of a set of points is a matrix product, since a Gaussian factors into its axes.
    Labels are grouped by their high bits and by their low bits, so each point enters two products.
    """
    count = parts.shape[1]
    across, across_slope = _axis(parts[0], mirrored)
    up, up_slope = _axis(parts[1], mirrored) if len(parts) > 1 else (np.ones((count, 1)),) * 2
    labels = np.arange(count).reshape(2 ** (count.bit_length() // 2), -1)
    groupings = [groups for groups in (labels, labels.T) if len(groups) > 1]
    height = max(1, _MOST_VALUES_AT_ONCE // (len(labels) * up.shape[1]))
    for first in range(0, across.shape[1], height):
        strip, strip_slope = (each[:, first : first + height] for each in (across, across_slope))
        by_bit, slope = [], np.zeros_like(parts)
        for groups in groupings:
            left, right, masks = strip[groups], up[groups], _label_bits(len(groups))
            densities = left.transpose(0, 2, 1) @ right
            joint = (masks @ densities.reshape(len(groups), -1)).reshape(len(masks) // 2, 2, -1)
            information = np.log2(joint / joint[0].mean(axis=0))
            by_bit.append(np.einsum("bvy,bvy->b", joint, information))
            worth = (masks.T @ information.reshape(len(masks), -1)).reshape(densities.shape)
            slope[0, groups] += np.einsum("gpy,gpy->gp", strip_slope[groups] @ worth, right)
            if len(parts) > 1:
                slope[1, groups] += np.einsum("gpy,gpy->gp", left @ worth, up_slope[groups])
        yield np.concatenate(by_bit) / count, slope / count
