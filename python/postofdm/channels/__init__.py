# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels in physical units: by name, from a table of paths, or from a scenario's settings."""

from .chain import Chain
from .channel import Channel, by_name
from .front_end import FrontEnd
from .impulse_response import ImpulseResponse
from .interference import Interference
from .measured import Measured
from .own import OwnChannel
from .propagation import Paths, Propagation, names
from .scattering import Scattering

__all__ = [
    "Chain",
    "Channel",
    "FrontEnd",
    "ImpulseResponse",
    "Interference",
    "Measured",
    "OwnChannel",
    "Paths",
    "Propagation",
    "Scattering",
    "by_name",
    "names",
]
