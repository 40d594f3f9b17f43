# SPDX-License-Identifier: GPL-3.0-or-later
"""The level and the DC of an excerpt, which other tools' full scales and zeros make anything."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .excerpt import Excerpt
from .tuning import Tuning

# Levels within this factor of 1 are safe in a receiver that works in single precision.
_SAFE_LEVEL = 1e6


def stored(excerpt: Excerpt, tuning: Tuning) -> NDArray[np.complex128]:
    with np.errstate(all="ignore"):
        return tuning.frames(excerpt.data(tuning.frame_bytes))[:, tuning.channel].astype(complex)


def measure(samples: NDArray[np.complex128]) -> tuple[complex, float]:
    """The DC, and the usual magnitude around it at the louder times. Stray values move neither."""
    probe = samples[:: 1 + len(samples) // 2**15]
    probe = probe[np.isfinite(probe)] / 4
    if not len(probe):
        return 0, 0.0
    dc = complex(np.median(probe.real), np.median(probe.imag))
    magnitudes = np.abs(probe - dc)
    moving = magnitudes[magnitudes > 0]
    return 4 * dc, 4 * float(np.percentile(moving, 99)) / 2 if len(moving) else 0.0


def normalised(excerpt: Excerpt, tuning: Tuning) -> NDArray[np.complex64]:
    """The excerpt with no DC, a level near 1, and zeros for values that are wild or not finite."""
    samples = stored(excerpt, tuning)
    dc, level = measure(samples)
    with np.errstate(all="ignore"):
        samples = (samples - dc) / level
        return np.where(np.abs(samples) < 1e4, samples, 0).astype(np.complex64)


def levelled(excerpt: Excerpt, tuning: Tuning) -> Tuning:
    """`tuning`, with the DC and the scale set if the excerpt needs them."""
    dc, level = measure(stored(excerpt, tuning))
    if not 1e-300 < level < 1e305:
        return tuning
    if not 1 / _SAFE_LEVEL < level * tuning.scale < _SAFE_LEVEL:
        tuning = replace(tuning, scale=float(f"1e{-round(math.log10(level))}"))
    return replace(tuning, dc=dc) if abs(dc) > level / 4 else tuning
