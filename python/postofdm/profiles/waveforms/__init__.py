# SPDX-License-Identifier: GPL-3.0-or-later
"""The waveforms that a profile can name."""

from ...settings import Table
from .ftn import Ftn
from .ofdm import Ofdm
from .oqam import Oqam
from .pulse_shaped import PulseShaped
from .settings import WaveformSettings
from .ufofdm import Ufofdm

__all__ = ["WaveformSettings", "read_waveform"]

_KINDS: tuple[type[WaveformSettings], ...] = (Oqam, Ofdm, Ufofdm, Ftn, PulseShaped)


def read_waveform(table: Table, fft_size: int) -> WaveformSettings:
    kinds = {kind.name: kind for kind in _KINDS}
    settings = kinds[table.choice("name", kinds)].read(table, fft_size)
    table.finish()
    return settings
