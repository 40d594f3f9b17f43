# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own waveforms and channels.

Only a script, --plugin FILE or an installed package can register one. Profiles, scenarios and
recordings can only name what is registered, and never make code run.
"""

from .files import load, loaded_files
from .registry import channel_names, register_channel, register_waveform, waveform_names
from .waveform import Waveform

__all__ = [
    "Waveform",
    "channel_names",
    "load",
    "loaded_files",
    "register_channel",
    "register_waveform",
    "waveform_names",
]
