# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio blocks for waveforms beyond OFDM."""

import contextlib as _contextlib

from .system import bundled as _bundled  # noqa: F401

# isort: split
from . import channels as channels
from . import constellations as constellations
from . import kernel as kernel
from . import plugins as plugins
from . import profiles as profiles
from . import pulses as pulses
from .blocks import *
from .inputs.errors import InputError as InputError
from .inputs.repairs import RepairWarning as RepairWarning
from .plugins import Waveform as Waveform
from .plugins import register_channel as register_channel
from .plugins import register_waveform as register_waveform
from .system.version import __version__ as __version__

# It is only built once gr_modtool has added a C++ block.
with _contextlib.suppress(ModuleNotFoundError):
    from .bindings.python_bindings import *  # type: ignore[import-not-found]
