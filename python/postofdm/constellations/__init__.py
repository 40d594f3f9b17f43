# SPDX-License-Identifier: GPL-3.0-or-later
"""Constellations: complex64 points of unit mean power, indexed by label."""

from .broadcast import atsc3, dvbt2
from .capacity import bicm_capacity, threshold_db
from .design import design_nuc
from .gray import NAMES, bpsk, by_name, qam
from .own import load, save

__all__ = [
    "NAMES",
    "atsc3",
    "bicm_capacity",
    "bpsk",
    "by_name",
    "design_nuc",
    "dvbt2",
    "load",
    "qam",
    "save",
    "threshold_db",
]
