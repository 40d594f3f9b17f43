# SPDX-License-Identifier: GPL-3.0-or-later
"""Prototype filters for OQAM. Each has the energy fft_size, and g(k) = g(length - k)."""

from numbers import Integral

import numpy as np
from numpy.typing import NDArray

Taps = NDArray[np.float64]

# The PHYDYAS filter's frequency samples, and its autocorrelation at odd multiples of half a symbol.
_PHYDYAS_SPECTRUM = (0.97195983, np.sqrt(0.5), 0.23514695)
_PHYDYAS_AUTOCORRELATION = (0.564447, -0.066754, 0.002300)


def npr1(fft_size: int) -> Taps:
    """The near-perfect-reconstruction filter of one symbol's length, M = fft_size taps.

    g(k) = sqrt(1 - 2 sum_l P_l cos(2 pi k (2l + 1) / M)), with P the PHYDYAS autocorrelation.
    """
    angles = 2 * np.pi * np.arange(checked_size(fft_size)) / fft_size
    series = sum(p * np.cos((2 * n + 1) * angles) for n, p in enumerate(_PHYDYAS_AUTOCORRELATION))
    return normalised(np.sqrt(1 - 2 * series), fft_size)


def phydyas(fft_size: int) -> Taps:
    """The PHYDYAS (Martin-Mirabbasi-Bellanger) filter of four symbols' length, 4M taps.

    g(k) is proportional to 1 + 2 sum_l (-1)^l H_l cos(2 pi k l / 4M), for l from 1 to 3.
    """
    angles = 2 * np.pi * np.arange(4 * checked_size(fft_size)) / (4 * fft_size)
    series = sum((-1) ** n * h * np.cos(n * angles) for n, h in enumerate(_PHYDYAS_SPECTRUM, 1))
    return normalised(np.asarray(1 + 2 * series), fft_size)


def normalised(taps: Taps, energy: float) -> Taps:
    return np.asarray(taps * np.sqrt(energy / np.sum(taps**2)))


def checked_size(fft_size: int) -> int:
    if not (isinstance(fft_size, Integral) and 4 <= fft_size <= 2**17):
        raise ValueError(f"fft_size is {fft_size!r}, but must be a whole number from 4 to 131072")
    return int(fft_size)
