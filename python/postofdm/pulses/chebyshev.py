# SPDX-License-Identifier: GPL-3.0-or-later
"""UF-OFDM's usual subband filter."""

import numpy as np

from .limits import LARGEST_FFT_SIZE, checked_count, checked_number
from .prototypes import Taps


def dolph_chebyshev(length: int, attenuation_db: float = 70.0) -> Taps:
    """The filter of `length` taps with the narrowest main lobe for its level of side lobes.

    All side lobes lie `attenuation_db` below the gain at frequency 0, which is 1.
    """
    # scipy has it too, but importing scipy.signal would add a second to every command.
    length = checked_count("length", length, 1, LARGEST_FFT_SIZE)
    peak = 10 ** (checked_number("attenuation_db", attenuation_db, 10, 200) / 20)
    order = length - 1
    angles = np.pi * np.arange(length) / length
    arguments = np.cosh(np.arccosh(peak) / max(order, 1)) * np.cos(angles)
    spectrum = np.cos(order * np.arccos(arguments + 0j)).real
    taps = np.fft.ifft(spectrum * np.exp(-1j * order * angles)).real
    return np.asarray(taps / taps.sum())
