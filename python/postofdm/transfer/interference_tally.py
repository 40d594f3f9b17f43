# SPDX-License-Identifier: GPL-3.0-or-later
"""The interference that a run's good packets met."""

from dataclasses import dataclass
from typing import Any


@dataclass
class InterferenceTally:
    """Counts of packets by what they met, and the worst of each kind. None stands for none."""

    packets: int = 0
    """Those that met any kind."""
    packets_with_tones: int = 0
    packets_with_pulses: int = 0
    packets_with_gain_steps: int = 0
    packets_with_noisy_cells: int = 0
    tones: int = 0
    """The most in one packet."""
    tone_db: float | None = None
    tone_hz: float | None = None
    """Both from the packet whose tones were the strongest."""
    pulses: int = 0
    """The sum over all packets."""
    gain_step_db: float | None = None
    """The largest."""

    def add(self, packet: Any) -> None:
        is_noisy = bool(packet.noisy_carriers or packet.noisy_rows)
        self.packets += bool(packet.tones or packet.pulses or packet.gain_step_db or is_noisy)
        self.packets_with_tones += packet.tones > 0
        self.packets_with_pulses += packet.pulses > 0
        self.packets_with_gain_steps += packet.gain_step_db != 0
        self.packets_with_noisy_cells += is_noisy
        self.tones = max(self.tones, packet.tones)
        self.pulses += packet.pulses
        if packet.tones and (self.tone_db is None or packet.tone_db > self.tone_db):
            self.tone_db, self.tone_hz = packet.tone_db, packet.tone_hz
        if abs(packet.gain_step_db) > abs(self.gain_step_db or 0):
            self.gain_step_db = packet.gain_step_db
