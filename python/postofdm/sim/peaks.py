# SPDX-License-Identifier: GPL-3.0-or-later
"""A profile's limit on the peaks, for the kinds that drive a modulator themselves."""

import math
from collections.abc import Sequence

import numpy as np

from .. import kernel
from ..bindings.peak_reducer import HIGHEST_PAPR_DB
from ..channels.chain import Samples
from ..profiles import Profile
from .cell_errors import energy


class PeakLimit:
    """For one sender, on all of the profile's carriers or on its own `carriers`."""

    def __init__(self, profile: Profile, carriers: Sequence[int] = ()) -> None:
        self._limit_db = limit_db = profile.max_papr_db or 0
        used = carriers or profile.carriers
        self._kernel = kernel.peak_reducer(limit_db, profile.fft_size, used) if limit_db else None

    def apply(self, signal: Samples, duration: int) -> tuple[Samples, float]:
        """The reduced signal, of the same energy, and the gain of its undistorted part.

        The signal stands for a long transmission, so its mean power is its energy over the
        `duration` of its rows, without the ramps at its ends.
        """
        if self._kernel is None:
            return signal, 1.0
        ramps_db = 10 * math.log10(len(signal) / duration)
        self._kernel.set_max_papr_db(min(self._limit_db + ramps_db, HIGHEST_PAPR_DB))
        reduced = self._kernel.reduce(signal)
        reduced *= math.sqrt(energy(signal) / energy(reduced))
        return reduced, float(np.sum((reduced * signal.conj()).real) / energy(signal))
