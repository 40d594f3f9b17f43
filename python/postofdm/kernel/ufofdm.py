# SPDX-License-Identifier: GPL-3.0-or-later
"""UF-OFDM."""

from ..bindings.ufofdm import ufofdm_demodulator, ufofdm_modulator, ufofdm_waveform

__all__ = ["ufofdm_demodulator", "ufofdm_modulator", "ufofdm_waveform"]
