# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels in physical units: by name, from a table of paths, or from a scenario's settings."""

from .chain import Chain
from .channel import Channel, by_name
from .front_end import FrontEnd
from .interference import Interference
from .propagation import Paths, Propagation, names
from .scattering import Scattering

__all__ = [
    "Chain",
    "Channel",
    "FrontEnd",
    "Interference",
    "Paths",
    "Propagation",
    "Scattering",
    "by_name",
    "names",
]
