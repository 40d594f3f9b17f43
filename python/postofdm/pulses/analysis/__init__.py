# SPDX-License-Identifier: GPL-3.0-or-later
"""How good a pair of pulses is. docs/pulse-design.md gives the definitions."""

from .assessment import Assessment, assess
from .page import plot_page
from .probes import measure_sir_db
from .rectangles import ofdm_sinr_db
from .shape import ambiguity, leakage_db, localisation, reconstruction_error, spectrum_db
from .sinr import sinr_db, well_timed

__all__ = [
    "Assessment",
    "ambiguity",
    "assess",
    "leakage_db",
    "localisation",
    "measure_sir_db",
    "ofdm_sinr_db",
    "plot_page",
    "reconstruction_error",
    "sinr_db",
    "spectrum_db",
    "well_timed",
]
