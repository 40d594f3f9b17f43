# SPDX-License-Identifier: GPL-3.0-or-later
"""The story of a stronger user next door, who keeps neither time nor frequency."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import product

from .. import profiles
from ..profiles import Profile
from .entry import Delivery, Entry
from .story import Finding, Story, in_db, in_mode, losses

_CARRIERS, _GUARD, _POWER_DB, _SNR_DB = 96, 2, 22, 15


def _beside(profile: Profile, power_db: float) -> dict[str, object]:
    """A user with fewer carriers puts all its power into them, and gains a wider guard."""
    used = len(profile.carriers)
    return {
        "power_db": power_db - 10 * math.log10(_CARRIERS / used),
        "carriers": _CARRIERS,
        "guard_carriers": _GUARD + _CARRIERS - used,
        "carrier_offset": -1500,
    }


def _entry(label: str, profile: Profile) -> Entry:
    return Entry(label, profile, {"snr_db": _SNR_DB, "neighbour": _beside(profile, _POWER_DB)})


def _ofdm(carriers: int, prefix: int) -> Profile:
    changes = {"carriers": f"1..{carriers}", "waveform.cyclic_prefix": prefix}
    return profiles.load("ofdm").replace(changes)


class Neighbour(Story):
    name = "neighbour"
    title = "An unsynchronised neighbour"
    scene = (
        f"Two users have {_CARRIERS} carriers each, with {_GUARD} unused between them. The other "
        f"one is {_POWER_DB} dB stronger, has the same waveform, and keeps neither our time nor "
        f"our frequency. The SNR is {_SNR_DB} dB, on white noise."
    )

    @cached_property
    def rival(self) -> Entry:
        payload = {"constellation": "64nuc", "code_rate": "ldpc-9/15"}
        changes = {"carriers": f"1..{_CARRIERS}", "payload": payload}
        return _entry("FBMC", profiles.load("fbmc").replace(changes))

    @cached_property
    def ofdm(self) -> Entry:
        return _entry("OFDM", in_mode(_ofdm(84, 36), "64nuc", "ldpc-11/15"))

    def other_ofdm(self) -> Iterator[Entry]:
        for carriers, prefix in product((96, 84, 72), (8, 36, 128)):
            yield from (_entry("OFDM", mode) for mode in self.as_fast(_ofdm(carriers, prefix)))

    def finding(self, ofdm: Delivery, rival: Delivery) -> Finding:
        plot, (usual, ours) = self.curves(
            [self.ofdm, self.rival],
            "The neighbour's power over ours (dB)",
            range(7, 38, 5),
            lambda entry, level: {"neighbour": _beside(entry.profile, level)},
        )
        sentence = f"{losses(ofdm, rival)}: FBMC bears {in_db(ours - usual)} more than OFDM."
        return Finding(plot, sentence, ours - usual)
