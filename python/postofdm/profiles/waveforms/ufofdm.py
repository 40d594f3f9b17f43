# SPDX-License-Identifier: GPL-3.0-or-later
"""UF-OFDM in a profile."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ... import kernel, pulses
from ...inputs.settings import Table
from ...inputs.text_files import is_file_name
from ..pulse import read_own_taps
from .settings import WaveformSettings

CHEBYSHEV = "chebyshev"
LOWEST_CARRIER = "lowest"


@dataclass(frozen=True)
class Ufofdm(WaveformSettings):
    """The subbands are those that hold any of the profile's carriers.

    Keys of a filter that is not in use are allowed, so that a sweep can vary one key alone.
    """

    name: ClassVar[str] = "ufofdm"

    subband_size: int
    shift: int | str
    """A carrier on which a subband starts."""
    filter: str | tuple[float, ...]
    filter_length: int
    attenuation_db: float
    precompensate: bool
    cyclic_prefix: int | None

    @classmethod
    def read(cls, table: Table, fft_size: int) -> Self:
        lowest = str(table.value("shift", LOWEST_CARRIER)).lower() == LOWEST_CARRIER
        as_ofdm = table.has("cyclic_prefix")
        given = table.value("filter", CHEBYSHEV)
        named = isinstance(given, str) and not is_file_name(given)
        return cls(
            subband_size=table.integer("subband_size", 12, 1, fft_size),
            shift=LOWEST_CARRIER if lowest else table.integer("shift", None, -fft_size, fft_size),
            filter=(
                table.choice("filter", [CHEBYSHEV], CHEBYSHEV)
                if named
                else read_own_taps(table, "filter")
            ),
            # A symbol is then as long as with LTE's normal prefix.
            filter_length=table.integer("filter_length", fft_size * 9 // 128 + 1, 1, fft_size),
            attenuation_db=table.number("attenuation_db", 40, 10, 200),
            precompensate=table.flag("precompensate", True),
            cyclic_prefix=table.integer("cyclic_prefix", None, 0, fft_size) if as_ofdm else None,
        )

    def taps(self) -> pulses.Taps:
        if isinstance(self.filter, str):
            return pulses.dolph_chebyshev(self.filter_length, self.attenuation_db)
        # The link takes a carrier's gain to be near 1, whatever the scale of the user's taps.
        return np.asarray(np.divide(self.filter, np.sum(np.abs(self.filter))))

    def build(self, fft_size: int, carriers: tuple[int, ...]) -> kernel.link_waveform:
        size = self.subband_size
        shift = (self.shift if isinstance(self.shift, int) else min(carriers)) % size
        subbands = sorted({(carrier - shift) // size for carrier in carriers})
        return kernel.ufofdm_waveform(
            fft_size, size, subbands, self.taps(), shift, self.precompensate, self.cyclic_prefix
        )

    def summary(self) -> str:
        if self.cyclic_prefix is not None:
            return f"UF-OFDM as CP-OFDM, prefix {self.cyclic_prefix}"
        return f"UF-OFDM, subbands of {self.subband_size}, {len(self.taps())} taps"
