# SPDX-License-Identifier: GPL-3.0-or-later
"""Removes a recording's own DC, which a shift in frequency would move onto the carriers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The notch lies within the signal's band, so it must be far narrower than a carrier.
_MEMORY_SAMPLES = 2**21
_PARTS = 16
_PROBES = 512
# Beyond so many times the usual magnitude, a value is damage or a pulse.
_WILD = 30
# A mean that is off by so many of its standard deviations shows that the DC has moved.
_STEP = 3


class DcRemover:
    """Subtracts the mean of the samples so far, and starts afresh when the DC has moved."""

    def __init__(self) -> None:
        self._dc = 0j
        self._seen = 0

    def apply(self, samples: NDArray[np.complexfloating[Any, Any]]) -> NDArray[Any]:
        """The piece itself counts towards the mean, so that there is no time to settle."""
        rest = samples - self._dc
        magnitudes = np.abs(rest)
        probes = magnitudes[:: 1 + len(rest) // _PROBES]
        probes = np.sort(probes[np.isfinite(probes)])
        if not len(probes):
            return rest
        is_tame = magnitudes <= _WILD * probes[-1 - len(probes) // 50]
        tame = rest if is_tame.all() else rest[is_tame]
        error = complex(tame.mean())
        if not np.isfinite(error):
            return rest
        if len(tame) >= _PARTS * _PARTS:
            means = tame[: len(tame) - len(tame) % _PARTS].reshape(_PARTS, -1).mean(axis=1)
            if abs(error) > _STEP * means.std() / np.sqrt(_PARTS):
                self._seen = 0
        self._seen = min(self._seen, _MEMORY_SAMPLES) + len(tame)
        correction = error * len(tame) / self._seen
        self._dc += correction
        rest -= correction
        return rest
