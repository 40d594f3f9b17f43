# SPDX-License-Identifier: GPL-3.0-or-later
"""How far from the carrier a receiver searches, in hertz. None of this changes the bursts."""

import math

from ..bindings.radio_blocks import WIDEST_BAND
from ..inputs.errors import InputError
from .profile import Profile

# Two plain crystals, such as a HackRF's and a Pluto's, may be this far apart.
USUAL_PPM = 50


def slowed_down(profile: Profile, sample_rate: float) -> Profile:
    """A copy at a lower rate that searches as many hertz, as far as its band allows."""
    reach = profile.max_offset * profile.carrier_spacing
    return _reaching(profile.replace({"sample_rate": sample_rate}), reach, sample_rate)


def for_carrier(
    profile: Profile, frequency: float, ppm: float = USUAL_PPM, radio_rate: float | None = None
) -> Profile:
    """A copy that finds a transmitter at `frequency` whose crystal is up to `ppm` off.

    The search only widens, and no further than the profile's band and a `radio_rate` allow.
    """
    for name, value in (("frequency", frequency), ("ppm", ppm)):
        if not 0 <= value < math.inf:
            raise InputError(f"{name} is {value}, but must be a number from 0 up", name)
    rate = min(profile.sample_rate, radio_rate or math.inf)
    return _reaching(profile, frequency * ppm / 1e6, rate)


def _reaching(profile: Profile, hertz: float, rate: float) -> Profile:
    edge = max(map(abs, profile.carriers)) + 1
    room = math.floor(WIDEST_BAND * rate / 2 / profile.carrier_spacing) - edge
    offset = min(math.ceil(hertz / profile.carrier_spacing - 1e-9), room)
    if offset <= profile.max_offset:
        return profile
    return profile.replace({"preamble.max_offset": offset})
