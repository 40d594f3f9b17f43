# SPDX-License-Identifier: GPL-3.0-or-later
"""The main figures of a pair on a channel."""

from dataclasses import dataclass

from ...channels.scattering import Scattering
from ...system.threads import one_thread
from ..pair import PulsePair
from .shape import ambiguity, leakage_db, localisation
from .sinr import ratio_db, sinr_db, well_timed


@dataclass(frozen=True)
class Assessment:
    """Ratios in dB, for a receiver whose window is well timed."""

    sinr_db: float
    sir_db: float
    back_to_back_sir_db: float
    """Over one static path in the middle of the guard."""
    noise_gain_db: float
    """By how much rx lets more noise in than a matched filter would."""
    leakage_db: float
    leakage_beyond: float
    localisation: float

    def rows(self) -> list[tuple[str, str]]:
        """Each figure's name and value, for a table."""
        noisy = [("SINR", self.sinr_db)] * (self.sinr_db != self.sir_db)
        levels = [
            *noisy,
            ("SIR", self.sir_db),
            ("SIR without the channel", self.back_to_back_sir_db),
            ("noise gain", self.noise_gain_db),
            (f"leakage {self.leakage_beyond:g} carriers out", self.leakage_db),
        ]
        texts = [(name, "exact" if level > 120 else f"{level:z.2f} dB") for name, level in levels]
        return [*texts, ("localisation", f"{self.localisation:.4f}")]


@one_thread()
def assess(
    pair: PulsePair, channel: Scattering, esn0_db: float | None = None, leakage_beyond: float = 10
) -> Assessment:
    """The figures that `postofdm design` prints."""
    timed, middle = well_timed(pair, channel), pair.guard // 2
    beyond = min(leakage_beyond, pair.fft_size / 4)
    signal = abs(ambiguity(pair, middle, 0).item()) ** 2
    return Assessment(
        sinr_db=sinr_db(timed, channel, esn0_db),
        sir_db=sinr_db(timed, channel),
        back_to_back_sir_db=sinr_db(pair, Scattering([middle], [1], 0)),
        noise_gain_db=-ratio_db(signal, signal + 1),
        leakage_db=leakage_db(pair, beyond),
        leakage_beyond=beyond,
        localisation=localisation(pair.tx),
    )
