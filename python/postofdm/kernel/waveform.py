# SPDX-License-Identifier: GPL-3.0-or-later
"""Modulators and receivers."""

from numpy.typing import ArrayLike

from ..bindings.waveform import (
    band_user,
    link_waveform,
    modulator,
    multiuser_receiver,
    ofdm_demodulator,
    ofdm_modulator,
    ofdm_waveform,
    oqam_modulator,
    oqam_receiver,
    oqam_waveform,
    os_receiver,
    polyphase_receiver,
    receiver,
    sliding_osb_receiver,
)

__all__ = [
    "band_user",
    "fs_receiver",
    "link_waveform",
    "modulator",
    "multiuser_receiver",
    "ofdm_demodulator",
    "ofdm_modulator",
    "ofdm_waveform",
    "oqam_modulator",
    "oqam_receiver",
    "oqam_waveform",
    "os_receiver",
    "polyphase_receiver",
    "receiver",
    "sliding_osb_receiver",
]


class fs_receiver(os_receiver):
    """The frequency-spread receiver for OQAM: overlap-save with a window as long as the pulse."""

    def __init__(self, pulse: ArrayLike, fft_size: int, delta: int | None = 3) -> None:
        super().__init__(pulse, fft_size, 1, delta)
