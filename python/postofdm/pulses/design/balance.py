# SPDX-License-Identifier: GPL-3.0-or-later
"""The carrier spacing that balances the harm of delay against that of Doppler."""

import math
from collections.abc import Callable

from ...channels.scattering import Scattering
from ...inputs.errors import InputError
from ..analysis.sinr import sinr_db, well_timed
from ..pair import PulsePair

# Sizes that have a fast FFT and suit the link, about a half octave apart.
FFT_SIZES = tuple(sorted(odd << twos for odd in (2, 3) for twos in range(3, 13)))


def best_balance(
    design: Callable[[int], PulsePair], channel: Scattering, esn0_db: float | None = None
) -> dict[int, float]:
    """The SINR in dB of design(fft_size) for the sizes around the best one, which comes first.

    The sample rate is fixed, so a larger FFT has longer symbols on closer carriers. The search
    begins where a symbol is to the RMS delay spread as the spacing is to the RMS Doppler shift,
    and goes each way until two sizes in a row gain nothing.
    """
    if channel.doppler_spread == 0 or channel.delay_spread == 0:
        raise InputError("a best FFT size needs a channel with both delay spread and Doppler")
    even = math.sqrt(channel.delay_spread / channel.doppler_spread)
    first = min(range(len(FFT_SIZES)), key=lambda index: abs(math.log(FFT_SIZES[index] / even)))
    found: dict[int, float] = {}
    for sizes in (FFT_SIZES[first::-1], FFT_SIZES[first + 1 :]):
        misses = 0
        for size in sizes:
            if misses == 2 or size * channel.doppler > 1 or size < channel.delay_spread:
                break
            best = max(found.values(), default=-math.inf)
            found[size] = sinr_db(well_timed(design(size), channel), channel, esn0_db)
            misses = 0 if found[size] > best else misses + 1
    if not found:
        raise InputError("the channel's spreads are too large for any FFT size; check their units")
    return dict(sorted(found.items(), key=lambda entry: -entry[1]))
