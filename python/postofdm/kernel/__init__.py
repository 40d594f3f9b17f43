# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled signal processing without a flowgraph: numpy arrays in, numpy arrays out.

Kernels release the GIL and hold working state, so each thread needs its own. A kernel that was
given to a block or to another kernel belongs to that.
"""

from ..bindings.dsp import simd_target as simd_target
from ..bindings.dsp import simd_targets as simd_targets
from .broadcast import *
from .channel import *
from .coded import *
from .fec import *
from .frames import *
from .ftn import *
from .link import *
from .mapping import *
from .pulse_shaped import *
from .ufofdm import *
from .waveform import *
