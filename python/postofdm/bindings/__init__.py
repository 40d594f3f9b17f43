# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled modules: AREA holds an area's kernels, and AREA_blocks its GNU Radio blocks."""

# Registers the base classes of the blocks with pybind11.
from gnuradio import gr as gr

# Makes an InputError of each argument that a kernel refuses.
from . import dsp as dsp
