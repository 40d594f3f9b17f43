# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem for any pair of pulses: FMT, POPS, BFDM."""

from ..bindings.pulse_shaped import (
    pulse_shaped_demodulator,
    pulse_shaped_modulator,
    pulse_shaped_waveform,
)

__all__ = ["pulse_shaped_demodulator", "pulse_shaped_modulator", "pulse_shaped_waveform"]
