# SPDX-License-Identifier: GPL-3.0-or-later
"""Closed forms to hold simulations against."""

import numpy as np
from scipy import special

from ..inputs.errors import InputError


def qam_ber(points: int, ebn0_db: float, rayleigh: bool = False) -> float:
    """The exact BER of Gray square QAM with hard decisions, on white noise or flat Rayleigh fading.

    On each rail, it sums the bits by which a level differs from each other level, times the
    probability of landing there.
    """
    levels = round(points**0.5)
    rail_bits = levels.bit_length() - 1
    if points < 4 or points != 4**rail_bits:
        raise InputError(f"points is {points!r}, but must be a power of 4")
    # Half the distance between levels, over the noise's standard deviation on one rail.
    half_step = np.sqrt(6 * rail_bits * 10 ** (ebn0_db / 10) / (points - 1))
    sent = np.arange(levels)
    edges = half_step * (2 * (np.arange(1, levels) - sent[:, None]) - 1)
    beyond = (1 - edges / np.sqrt(2 + edges**2)) / 2 if rayleigh else special.ndtr(-edges)
    landing = -np.diff(beyond, prepend=1, append=0)
    labels = [level ^ level >> 1 for level in range(levels)]
    wrong = [[(one ^ other).bit_count() for other in labels] for one in labels]
    return float(np.sum(landing * wrong) / (levels * rail_bits))
