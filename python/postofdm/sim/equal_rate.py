# SPDX-License-Identifier: GPL-3.0-or-later
"""The modes with which a baseline may meet a rival's bit rate."""

from collections.abc import Iterable

from .. import kernel
from ..profiles import Profile

_CONSTELLATIONS = ("qpsk", "16qam", "16nuc", "64qam", "64nuc", "256qam", "256nuc")


def modes_at_rate(
    profile: Profile,
    bit_rate: float,
    codes: str = "",
    constellations: Iterable[str] = _CONSTELLATIONS,
) -> list[Profile]:
    """For each constellation, the profile with the strongest code that still gives `bit_rate`.

    `codes` keeps to one family, such as "ldpc" or "convolutional". The slowest comes first.
    """
    names = kernel.payload_mode.code_rate_names()
    names = [name for name in names if codes in ("", name.rpartition("-")[0] or "convolutional")]
    chosen = []
    for constellation in constellations:
        keys = ({"payload.constellation": constellation, "payload.code_rate": n} for n in names)
        candidates = map(profile.replace, keys)
        if enough := [each for each in candidates if each.bit_rate >= bit_rate]:
            chosen.append(min(enough, key=lambda each: each.bit_rate))
    return sorted(chosen, key=lambda each: each.bit_rate)
