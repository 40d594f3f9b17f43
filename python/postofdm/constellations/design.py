# SPDX-License-Identifier: GPL-3.0-or-later
"""Non-uniform constellations with the highest BICM capacity that a local search finds."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from ..system.threads import one_thread
from .capacity import LOWEST_SNR_DB, Reals, capacity_by_bit, check_conditions

SIZES = {1: (16, 64, 256, 1024, 4096), 2: (8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096)}
_TRIAL_STEPS, _FINAL_STEPS = 30, 400
_MOST_STARTS = 1000


@one_thread()
def design_nuc(
    points: int,
    esn0_db: float,
    channel: str = "awgn",
    dimensions: int = 2,
    starts: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> NDArray[np.complex64]:
    """Points of unit mean power by label, for an Es/N0 and a channel as in `bicm_capacity`.

    With 2 `dimensions` one quadrant is free. With 1, both axes have the same free levels, which
    the "lut" demapper needs. As in ATSC 3.0, a label's first bit negates the imaginary part and
    its second the real part; the others follow from the strongest to the weakest.

    L-BFGS climbs `starts` times: from up to four square and circular Gray constellations, and then
    from a shaken square or summit. By default that is less often the more work a climb is.
    `progress` is told the climbs done, and their number.
    """
    if dimensions not in SIZES:
        raise InputError(f"dimensions is {dimensions!r}, but must be 1 or 2")
    if points not in SIZES[dimensions]:
        raise InputError(
            f"points is {points!r}, but with {dimensions} dimension(s) must be one of "
            + ", ".join(map(str, SIZES[dimensions]))
        )
    check_conditions(esn0_db, channel)
    if not (
        starts is None or (isinstance(starts, int | np.integer) and 0 < starts <= _MOST_STARTS)
    ):
        raise InputError(
            f"starts is {starts!r}, but must be a whole number from 1 to {_MOST_STARTS}"
        )
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed is {seed!r}, but must be a whole number of at least 0")
    random = np.random.default_rng(seed)
    free_bits = int(points).bit_length() - 3
    shapes = list(_level_starts(free_bits // 2) if dimensions == 1 else _plane_starts(free_bits))
    if starts is None:
        starts = len(shapes) + (_usual_restarts(int(points), channel) if dimensions == 2 else 4)

    found: list[tuple[float, Reals]] = []
    for climb in range(starts):
        if climb < len(shapes):
            free, disorder, depth_db = shapes[climb], 0.1, 8.0 if climb == 0 else 3.0
        elif climb % 3:
            free, disorder, depth_db = shapes[0], random.uniform(0.3, 2), random.uniform(6, 10)
        else:
            free = found[random.integers(min(len(found), 3))][1]
            disorder, depth_db = random.uniform(0.2, 1), random.uniform(0, 5)
        free = free / _rms(free) + random.normal(0, disorder / math.sqrt(points), free.shape)
        # More noise smooths the landscape, so a climb that begins there passes small summits by.
        for below_db in (depth_db, depth_db / 2, 0):
            level = max(esn0_db - below_db, LOWEST_SNR_DB)
            capacity, free = _climb(free, level, channel, _TRIAL_STEPS)
        if all(abs(capacity - other) > 2e-4 for other, _ in found):
            found = sorted([*found, (capacity, free)], key=lambda entry: -entry[0])
        if progress:
            progress(climb + 1, starts + 1)
    return _labelled(_climb(found[0][1], esn0_db, channel, _FINAL_STEPS)[1], esn0_db, channel)


def _usual_restarts(points: int, channel: str) -> int:
    return min(48, 2**20 // points**2) // (1 if channel == "awgn" else 8)


def _climb(free: Reals, esn0_db: float, channel: str, steps: int) -> tuple[float, Reals]:
    """The capacity reached, and its first quadrant at unit power."""
    from scipy import optimize  # Late, since it would slow the start of every command.

    result = optimize.minimize(
        lambda flat: _loss(flat.reshape(free.shape), esn0_db, channel),
        free.ravel(),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": steps, "ftol": 1e-9, "gtol": 1e-9},
    )
    reached = abs(result.x.reshape(free.shape))
    return -result.fun, reached / _rms(reached)


def _gray_ranks(bits: int) -> Reals:
    """For each label, the middle of its place in the Gray code, from 0 to 1."""
    ranks = np.arange(2**bits)
    return np.asarray((np.argsort(ranks ^ ranks >> 1) + 0.5) / 2**bits, float)


def _level_starts(bits: int) -> Iterator[Reals]:
    yield _gray_ranks(bits)[None]
    yield np.arctanh(0.9 * _gray_ranks(bits))[None]


def _plane_starts(bits: int) -> Iterator[Reals]:
    yield np.array(np.meshgrid(_gray_ranks(bits // 2), _gray_ranks(bits - bits // 2))).reshape(
        2, -1
    )
    for ring_bits in range(max(0, bits // 2 - 1), min(bits, bits // 2 + 1) + 1):
        radii = np.sqrt(-np.log(1 - 0.9 * _gray_ranks(ring_bits)))
        rings = np.outer(radii, np.exp(0.5j * np.pi * _gray_ranks(bits - ring_bits))).ravel()
        yield np.stack([rings.real, rings.imag])


def _rms(free: Reals) -> float:
    """That of the complex points, of which one dimension is either axis."""
    return math.sqrt(2 * np.mean(free**2))


def _mirror_signs(dimensions: int) -> Reals:
    """[dimensions, images, 1]"""
    signs = [[1, -1]] if dimensions == 1 else [[1, -1, 1, -1], [1, 1, -1, -1]]
    return np.array(signs, float)[..., None]


def _mirrored(free: Reals) -> Reals:
    return (_mirror_signs(len(free)) * free[:, None]).reshape(len(free), -1)


def _loss(free: Reals, esn0_db: float, channel: str) -> tuple[float, Reals]:
    """The negated capacity once `free` is scaled to unit power, and its gradient."""
    unit = free / _rms(free)
    capacities, slope = capacity_by_bit(_mirrored(unit), esn0_db, channel, mirrored=True)
    signs = _mirror_signs(len(free))
    slope = (signs * slope.reshape(len(free), signs.shape[1], -1)).sum(axis=1)
    slope -= unit * np.vdot(slope, unit) / np.vdot(unit, unit)
    return -capacities.sum(), -slope.ravel() / _rms(free)


def _labelled(free: Reals, esn0_db: float, channel: str) -> NDArray[np.complex64]:
    dimensions = len(free)
    capacities = capacity_by_bit(_mirrored(free), esn0_db, channel, True)[0][dimensions:]
    by_bits = free.reshape(dimensions, *[2] * len(capacities))
    ordered = by_bits.transpose(0, *1 + np.argsort(-capacities, kind="stable"))
    parts = _mirrored(ordered.reshape(dimensions, -1))
    if dimensions == 2:
        return np.asarray(parts[0] + 1j * parts[1], np.complex64)
    # The axes take turns at the bits, the imaginary one first.
    bits = len(capacities) + 1
    square = np.add.outer(1j * parts[0], parts[0]).reshape([2] * 2 * bits)
    return np.asarray(
        square.transpose(np.arange(2 * bits).reshape(2, -1).T.ravel()), np.complex64
    ).ravel()
