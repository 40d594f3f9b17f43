# SPDX-License-Identifier: GPL-3.0-or-later
"""What the designs for a channel have in common."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...channels.scattering import Scattering
from ...inputs.errors import InputError
from ..analysis.sinr import interference_by_delay, sinr_db
from ..limits import checked_count
from ..pair import PulsePair
from ..prototypes import normalised

_MOST_HOPS = 16
_LONGEST_PULSE = 2**18

Progress = Callable[[float], None]
"""Is told the share of the work that is done, from 0 to 1."""


def unwatched(share: float) -> None:
    """The progress of a design that nobody follows."""


def checked_lengths(length: int | tuple[int, int], fft_size: int, hop: int) -> tuple[int, int]:
    """Those of tx and rx, from one for both or one for each."""
    given: Any = length if isinstance(length, tuple | list) and len(length) == 2 else [length] * 2
    most = min(_MOST_HOPS * hop, _LONGEST_PULSE)
    tx, rx = (checked_count("length", taps, fft_size, most) for taps in given)
    return tx, rx


def require_underspread(fft_size: int, hop: int, channel: Scattering) -> None:
    """Refuses channels on which no pulse helps, which mostly come from a slip of units."""
    if channel.doppler * fft_size > 1:
        raise InputError(
            f"the Doppler shift is {channel.doppler * fft_size:.3g} carrier spacings, but must be "
            "at most 1; check its unit, or use a smaller FFT"
        )
    if channel.delay_spread > hop:
        raise InputError(
            f"the RMS delay spread is {channel.delay_spread:.4g} samples, but must be at most the "
            f"hop, {hop}; check its unit, or use a larger FFT"
        )


def finished(pair: PulsePair, channel: Scattering, design: dict[str, Any]) -> PulsePair:
    """With the energy fft_size, taps that sum above zero, its guard, and its channel's spreads."""
    tx, rx = (normalised(math.copysign(1, p.sum()) * p, pair.fft_size) for p in (pair.tx, pair.rx))
    spreads = {"delay_spread": channel.delay_spread, "doppler_spread": channel.doppler_spread}
    return replace(pair, tx=tx, rx=rx, guard=_guard(pair, channel), design=design | spreads)


def _guard(pair: PulsePair, channel: Scattering) -> int:
    """Twice the middle of the delays that do no more harm than the channel does on average."""
    reach = math.ceil(min(float(np.ptp(channel.delays)), pair.hop))
    delays = round(channel.mean_delay) + np.arange(-reach, reach + 1)
    harm = interference_by_delay(pair, delays)
    tolerated = delays[harm <= max(10 ** (-sinr_db(pair, channel) / 10), 2 * harm.min(), 1e-12)]
    return int(np.clip(tolerated[0] + tolerated[-1], 0, pair.fft_size))
