# SPDX-License-Identifier: GPL-3.0-or-later
"""What every story of the demonstration has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from .. import sim
from ..profiles import Profile
from ..report import Axes, Plot, Series, colour_of
from ..sim.gains import level_at
from .entry import Delivery, Entry, deliver

LOSS = 0.1
# OFDM may be a little slower, since modes come in steps. That is to its advantage.
_LEAST_RATE_SHARE = 0.96
_CURVE_PACKETS = 30


@dataclass(frozen=True)
class Finding:
    plot: Plot
    sentence: str
    gain_db: float


class Story(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    scene: ClassVar[str]

    @cached_property
    @abstractmethod
    def rival(self) -> Entry: ...

    @cached_property
    @abstractmethod
    def ofdm(self) -> Entry:
        """The best of `other_ofdm`, which the experiment demo-baselines confirms."""

    @abstractmethod
    def other_ofdm(self) -> Iterator[Entry]:
        """All the ways that were tried for OFDM to reach the rival's bit rate."""

    @abstractmethod
    def finding(self, ofdm: Delivery, rival: Delivery) -> Finding: ...

    def as_fast(self, profile: Profile) -> list[Profile]:
        """`profile` in the slowest LDPC mode of each constellation that keeps up with the rival."""
        bit_rate = _LEAST_RATE_SHARE * self.rival.profile.bit_rate
        return sim.modes_at_rate(profile, bit_rate, "ldpc", ("16nuc", "64nuc", "256nuc"))

    def curves(
        self,
        entries: Sequence[Entry],
        label: str,
        levels: Sequence[float],
        keys_at: Callable[[Entry, float], Mapping[str, Any]],
    ) -> tuple[Plot, list[float]]:
        """The packet loss of each entry, and the level at which that passes LOSS."""
        series: list[Series] = []
        passed = []
        for entry in entries:
            cases = [{"name": str(level), **keys_at(entry, level)} for level in levels]
            points = sim.run(
                entry.scenario(_CURVE_PACKETS, sweep={"case": cases}), warn=False
            ).points
            losses = [100 * point["packet_loss"].value for point in points]
            colour = colour_of(entry.profile.name)
            dash = sum(each.colour == colour for each in series)
            series.append(Series(entry.label, levels, losses, colour=colour, dash=dash))
            passed.append(level_at(levels, [point["packet_loss"] for point in points], LOSS))
        axes = Axes(label, "Packets lost (%)", y_limits=(-3, 103))
        return Plot(self.name, "", axes, series, f"From {_CURVE_PACKETS} packets a point."), passed


@dataclass(frozen=True)
class Telling:
    story: Story
    ofdm: Delivery
    rival: Delivery
    finding: Finding


def tell(story: Story) -> Telling:
    ofdm, rival = deliver(story.ofdm), deliver(story.rival)
    return Telling(story, ofdm, rival, story.finding(ofdm, rival))


def in_mode(profile: Profile, constellation: str, code_rate: str) -> Profile:
    return profile.replace({"payload.constellation": constellation, "payload.code_rate": code_rate})


def losses(ofdm: Delivery, rival: Delivery) -> str:
    return f"OFDM loses {ofdm.loss:.0%} of its packets and {rival.entry.label} {rival.loss:.0%}"


def in_db(gain_db: float) -> str:
    return f"{abs(gain_db):.1f} dB" if math.isfinite(gain_db) else "an unknown margin"
