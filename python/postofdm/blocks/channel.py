# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel and front-end blocks."""

from ..bindings.channel_blocks import (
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
from ..channels.flowgraph import channel_model

__all__ = [
    "awgn_channel",
    "carrier_offset",
    "channel_model",
    "clock_offset",
    "dc_offset",
    "fading_channel",
    "iid_rayleigh_channel",
    "iq_imbalance",
    "phase_noise",
    "quantiser",
    "rapp_amplifier",
]
