# SPDX-License-Identifier: GPL-3.0-or-later
"""How good a pair of pulses is. docs/pulse-design.md gives the definitions."""

from .probes import measure_sir_db
from .rectangles import best_cp_ofdm, ofdm_sinr_db
from .shape import ambiguity, leakage_db, localisation, reconstruction_error, spectrum_db
from .sinr import sinr_db

__all__ = [
    "ambiguity",
    "best_cp_ofdm",
    "leakage_db",
    "localisation",
    "measure_sir_db",
    "ofdm_sinr_db",
    "reconstruction_error",
    "sinr_db",
    "spectrum_db",
]
