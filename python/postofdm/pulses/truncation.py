# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of a pulse's spectrum the receivers that filter in frequency must keep."""

import numpy as np
from numpy.typing import ArrayLike

_LOST_ENERGY = 1e-4
_SMALLEST_DELTA = 3


def suitable_delta(pulse: ArrayLike) -> int:
    """The least delta, from 3 up, for which bins -delta..delta hold all but -40 dB of the pulse."""
    taps = np.asarray(pulse, float)
    widest = (len(taps) - 1) // 2
    power = np.abs(np.fft.rfft(taps)[: widest + 1]) ** 2 / (len(taps) * np.sum(taps**2))
    kept = 2 * np.cumsum(power) - power[0]
    return min(max(int(np.searchsorted(kept, 1 - _LOST_ENERGY)), _SMALLEST_DELTA), widest)
