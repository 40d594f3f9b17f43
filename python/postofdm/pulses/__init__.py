# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulses, as numpy arrays of taps. docs/pulses.md describes them."""

from .catalogue import PulseSpec, by_name, is_file_name, names, parameters, resolve
from .chebyshev import dolph_chebyshev
from .gaussian import egf, iota
from .own import fit, read_taps
from .prototypes import Taps, npr1, phydyas, qmf1, rrc, tfl1
from .truncation import suitable_delta

__all__ = [
    "PulseSpec",
    "Taps",
    "by_name",
    "dolph_chebyshev",
    "egf",
    "fit",
    "iota",
    "is_file_name",
    "names",
    "npr1",
    "parameters",
    "phydyas",
    "qmf1",
    "read_taps",
    "resolve",
    "rrc",
    "suitable_delta",
    "tfl1",
]
