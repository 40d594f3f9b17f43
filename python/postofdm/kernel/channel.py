# SPDX-License-Identifier: GPL-3.0-or-later
"""Fading, noise and front-end faults."""

from ..bindings.channel import (
    awgn_channel,
    carrier_offset,
    clock_offset,
    dc_offset,
    fading_channel,
    iid_rayleigh_channel,
    iq_imbalance,
    phase_noise,
    quantiser,
    rapp_amplifier,
)

__all__ = [
    "awgn_channel",
    "carrier_offset",
    "clock_offset",
    "dc_offset",
    "fading_channel",
    "iid_rayleigh_channel",
    "iq_imbalance",
    "phase_noise",
    "quantiser",
    "rapp_amplifier",
]
