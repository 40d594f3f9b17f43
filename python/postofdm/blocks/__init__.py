# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks, by area. The package exports them all at its top level."""

from .broadcast import *
from .channel import *
from .frames import *
from .ftn import *
from .link import *
from .mapping import *
from .multiuser import *
from .picture import *
from .pulse_shaped import *
from .radio import *
from .ufofdm import *
from .waveform import *
