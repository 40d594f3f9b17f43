# SPDX-License-Identifier: GPL-3.0-or-later
"""Constellations: complex64 points of unit mean power, indexed by label."""

from .gray import NAMES, bpsk, by_name, qam

__all__ = ["NAMES", "bpsk", "by_name", "qam"]
