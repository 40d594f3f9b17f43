# SPDX-License-Identifier: GPL-3.0-or-later
"""Gaussians made orthogonal for OQAM: the extended Gaussian functions, and IOTA among them."""

import numpy as np

from .limits import checked_number
from .prototypes import Taps, normalised, symbol_times

_SPECTRUM_POINTS = 512
# Even the widest Gaussian has vanished this many symbols from its centre.
_REACH = 8


def egf(fft_size: int, overlap: int = 4, alpha: float = 2.0) -> Taps:
    """The extended Gaussian function, cut to `overlap` symbols.

    It is exp(-2 pi alpha t^2), with t in symbols of fft_size samples, made orthogonal first to its
    shifts by one carrier and then to those by half a symbol. A larger `alpha` makes it shorter in
    time and wider in frequency.
    """
    alpha = checked_number("alpha", alpha, 0.1, 10)
    times = symbol_times(fft_size, overlap)
    # Dividing the spectrum by a periodic function adds echoes, whole symbols apart.
    carriers = np.arange(_SPECTRUM_POINTS) / _SPECTRUM_POINTS
    weights = np.fft.fft(_overlaid_power(carriers, 1 / alpha) ** -0.5).real
    furthest = int(overlap) // 2 + _REACH
    echoes = sum(
        weights[delay] * np.exp(-2 * np.pi * alpha * (times - delay) ** 2)
        for delay in range(-furthest, furthest + 1)
    )
    return normalised(echoes / np.sqrt(_overlaid_power(2 * times, alpha)), fft_size)


def iota(fft_size: int, overlap: int = 4) -> Taps:
    """The isotropic pulse, which is its own Fourier transform: `egf` with alpha 1."""
    return egf(fft_size, overlap, 1.0)


def _overlaid_power(positions: Taps, alpha: float) -> Taps:
    """The sum of exp(-pi alpha (x - n)^2) over all whole n."""
    within_period = positions % 1
    return np.asarray(
        sum(np.exp(-np.pi * alpha * (within_period - n) ** 2) for n in range(-11, 13))
    )
