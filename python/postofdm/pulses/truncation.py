# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of a pulse's spectrum the receivers that filter in frequency must keep."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_LOST_ENERGY = 1e-4
_SMALLEST_DELTA = 3


def suitable_delta(pulse: ArrayLike) -> int:
    """The least delta, from 3 up, with which both FS and OS2 keep all but -40 dB of the pulse."""
    taps = np.asarray(pulse, float)
    widest = (len(taps) - 1) // 2
    kept = np.minimum(_kept_energy(taps, 1, widest), _kept_energy(taps, 2, widest))
    return min(max(int(np.searchsorted(kept, 1 - _LOST_ENERGY)), _SMALLEST_DELTA), widest)


def _kept_energy(taps: NDArray[np.float64], upsampling: int, widest: int) -> NDArray[np.float64]:
    """The share of the energy for each delta from 0 to `widest`."""
    power = np.abs(np.fft.fft(taps, upsampling * len(taps))) ** 2
    groups = power.reshape(-1, upsampling).sum(axis=1) / power.sum()
    deltas = np.arange(widest + 1)
    return np.asarray(np.cumsum(groups[deltas] + groups[-deltas]) - groups[0])
