# SPDX-License-Identifier: GPL-3.0-or-later
"""A few pairs that between them serve a range of channels."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

from ...channels.scattering import Scattering
from ...inputs.errors import InputError
from ...inputs.settings import is_number
from ..analysis.sinr import sinr_db, well_timed
from ..pair import PulsePair
from ..pair_file import PairSpec, load_pair

# Spreads below this share of a symbol or a carrier spacing are all alike to a pulse.
_NEGLIGIBLE_SPREAD = 1e-4


@dataclass(frozen=True)
class Codebook:
    """Each pair remembers the spreads that it was designed for, in its pulse file too."""

    pairs: tuple[PulsePair, ...]

    def __post_init__(self) -> None:
        if not self.pairs:
            raise InputError("a codebook needs at least one pair")

    @classmethod
    def design(
        cls, design: Callable[[Scattering], PulsePair], channels: Iterable[Scattering]
    ) -> Self:
        return cls(tuple(map(design, channels)))

    @classmethod
    def load(cls, files: Iterable[PairSpec]) -> Self:
        return cls(tuple(map(load_pair, files)))

    def nearest(self, channel: Scattering) -> PulsePair:
        """The pair designed for the nearest spreads, by their ratios. It needs no computing."""
        found = min(self.pairs, key=lambda pair: _distance(pair, channel))
        if _distance(found, channel) == math.inf:
            raise InputError("no pair of the codebook was designed for a channel")
        return found

    def best(self, channel: Scattering, esn0_db: float | None = None) -> PulsePair:
        """The pair with the highest exact SINR, when well timed."""
        return max(
            self.pairs, key=lambda pair: sinr_db(well_timed(pair, channel), channel, esn0_db)
        )


def _distance(pair: PulsePair, channel: Scattering) -> float:
    """In octaves of the two spreads; infinite for a pair that was designed for no channel."""
    octaves = []
    for key, scale in (("delay_spread", 1 / pair.hop), ("doppler_spread", pair.fft_size)):
        designed, met = pair.design.get(key, math.nan), getattr(channel, key)
        if not (is_number(designed) and designed >= 0):
            return math.inf
        ratio = (designed * scale + _NEGLIGIBLE_SPREAD) / (met * scale + _NEGLIGIBLE_SPREAD)
        octaves.append(math.log2(ratio))
    return math.hypot(*octaves)
