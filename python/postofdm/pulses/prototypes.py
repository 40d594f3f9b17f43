# SPDX-License-Identifier: GPL-3.0-or-later
"""Prototype filters for OQAM. Each has the energy fft_size, and g(k) = g(length - k)."""

import numpy as np
from numpy.typing import NDArray

from .limits import LARGEST_OVERLAP, checked_count, checked_number, checked_size

Taps = NDArray[np.float64]

# The PHYDYAS filter's frequency samples, by overlap.
_PHYDYAS_SPECTRA = {
    2: (np.sqrt(0.5),),
    3: ((np.sqrt(7) + 1) / 4, (np.sqrt(7) - 1) / 4),
    4: (0.97195983, np.sqrt(0.5), 0.23514695),
}
# Its autocorrelation at odd multiples of half a symbol, for overlap 4.
_PHYDYAS_AUTOCORRELATION = (0.564447, -0.066754, 0.002300)
# Fitted for the best time-frequency localisation at 512 bins.
_TFL1_BETAS = (0.127827, -0.016938)


def npr1(fft_size: int) -> Taps:
    """The near-perfect-reconstruction filter of one symbol's length, M = fft_size taps.

    g(k) = sqrt(1 - 2 sum_l P_l cos(2 pi k (2l + 1) / M)), with P the PHYDYAS autocorrelation.
    """
    angles = 2 * np.pi * np.arange(checked_size(fft_size)) / fft_size
    series = sum(p * np.cos((2 * n + 1) * angles) for n, p in enumerate(_PHYDYAS_AUTOCORRELATION))
    return normalised(np.sqrt(1 - 2 * series), fft_size)


def tfl1(fft_size: int) -> Taps:
    """The best-localised perfect-reconstruction filter of one symbol's length, M taps.

    g(k) = sqrt(2) cos(a), and g(k + M/2) = sqrt(2) sin(a), for k < M/2 and t = 4k/M - 1, with
    a = pi (1 - t) / 4 + 2t (t^2 - 1) (b1 + 4 b2 t^2).
    """
    # The second half mirrors the first.
    t = 1 - 4 * np.abs(symbol_times(fft_size, 1))
    first, second = _TFL1_BETAS
    angles = np.pi * (1 - t) / 4 + 2 * t * (t**2 - 1) * (first + 4 * second * t**2)
    return normalised(np.cos(angles), fft_size)


def qmf1(fft_size: int) -> Taps:
    """The half sine of one symbol's length, g(k) = sqrt(2) sin(pi k / M)."""
    return normalised(np.sin(np.pi * np.arange(checked_size(fft_size)) / fft_size), fft_size)


def phydyas(fft_size: int, overlap: int = 4) -> Taps:
    """The PHYDYAS (Martin-Mirabbasi-Bellanger) filter of K = `overlap` symbols' length, 2 to 4.

    g(k) is proportional to 1 + 2 sum_l (-1)^l H_l cos(2 pi k l / KM), for l from 1 to K - 1.
    """
    overlap = checked_count("overlap", overlap, min(_PHYDYAS_SPECTRA), max(_PHYDYAS_SPECTRA))
    length = overlap * checked_size(fft_size)
    angles = 2 * np.pi * np.arange(length) / length
    spectrum = enumerate(_PHYDYAS_SPECTRA[overlap], 1)
    series = sum((-1) ** n * h * np.cos(n * angles) for n, h in spectrum)
    return normalised(np.asarray(1 + 2 * series), fft_size)


def rrc(fft_size: int, overlap: int = 4, roll_off: float = 1.0) -> Taps:
    """The root raised cosine for symbols of fft_size samples, cut to `overlap` symbols.

    Before the cut, its spectrum ends (1 + roll_off) / 2 carriers from its centre.
    """
    roll_off = checked_number("roll_off", roll_off, 0, 1)
    t = symbol_times(fft_size, overlap)
    # Unlike the usual quotient, this form has no singular points.
    edges = sum(np.sinc(roll_off * t + d) * np.cos(np.pi * (t + d)) for d in (-0.25, 0.25))
    return normalised((1 - roll_off) * np.sinc((1 - roll_off) * t) + roll_off * edges, fft_size)


def symbol_times(fft_size: int, overlap: int) -> Taps:
    """The time of each tap from the pulse's centre, in symbols."""
    length = checked_count("overlap", overlap, 1, LARGEST_OVERLAP) * checked_size(fft_size)
    return np.asarray((np.arange(length) - length / 2) / fft_size)


def normalised(taps: Taps, energy: float) -> Taps:
    return np.asarray(taps * np.sqrt(energy / np.sum(taps**2)))
