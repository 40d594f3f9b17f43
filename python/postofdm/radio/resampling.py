# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals at another sample rate than their profile's, from a radio or in a recording."""

import math

from ..bindings import radio_blocks
from ..bindings.radio_blocks import WIDEST_BAND
from ..profiles import Profile

USUAL_BAND = 0.8
LARGEST_RATIO = 1000
# A receiver does not notice a difference this small, such as that of a rounded divider.
_SAME_RATE = 1e-6


class resampler(radio_blocks.resampler):
    """Changes the sample rate by any ratio up to 1000, with no delay, and flushes at the end.

    Errors and aliases stay 70 dB down within `bandwidth` hertz, centred on 0. That may be up to
    0.95 of the lower rate, and is 0.8 of it by default. A narrower band costs less.
    """

    def __init__(
        self, input_rate: float, output_rate: float, bandwidth: float | None = None
    ) -> None:
        usual = USUAL_BAND * min(input_rate, output_rate)
        super().__init__(input_rate, output_rate, bandwidth or usual)


def bandwidth_of(profile: Profile) -> float:
    """The band around 0 Hz that holds a profile's carriers, at any offset that it tolerates."""
    edge = max(map(abs, profile.carriers)) + 1 + profile.max_offset
    return min(2 * edge * profile.carrier_spacing, WIDEST_BAND * profile.sample_rate)


def occupied_bandwidth(profile: Profile) -> float:
    """From the lowest carrier's lower edge to the highest one's upper edge."""
    return (max(profile.carriers) - min(profile.carriers) + 1) * profile.carrier_spacing


def fits_recording(profile: Profile, sample_rate: float) -> bool:
    """Whether the carriers fit. A radio needs more: room for its filters and a carrier offset."""
    return sample_rate > occupied_bandwidth(profile)


def lowest_rate(bandwidth: float) -> float:
    """The lowest sample rate that holds a band."""
    return bandwidth / WIDEST_BAND


def differ(first_rate: float, second_rate: float) -> bool:
    return not math.isclose(first_rate, second_rate, rel_tol=_SAME_RATE)


def converters(input_rate: float, output_rate: float, bandwidth: float) -> list[resampler]:
    """The blocks to put between two rates: none if they agree."""
    if not differ(input_rate, output_rate):
        return []
    widest = WIDEST_BAND * min(input_rate, output_rate)
    return [resampler(input_rate, output_rate, min(bandwidth, widest))]
