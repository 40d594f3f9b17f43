# SPDX-License-Identifier: GPL-3.0-or-later
"""Waveforms in separate frames: OQAM blocks for the OSB receiver, and Alamouti on two antennas."""

from ..bindings.frames import (
    alamouti_modulator,
    alamouti_receiver,
    frame_modulator,
    frame_receiver,
    ofdm_alamouti_modulator,
    ofdm_alamouti_receiver,
    osb_modulator,
    osb_receiver,
)

__all__ = [
    "alamouti_modulator",
    "alamouti_receiver",
    "frame_modulator",
    "frame_receiver",
    "ofdm_alamouti_modulator",
    "ofdm_alamouti_receiver",
    "osb_modulator",
    "osb_receiver",
]
