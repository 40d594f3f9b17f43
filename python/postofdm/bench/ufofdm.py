# SPDX-License-Identifier: GPL-3.0-or-later
"""The UF-OFDM modulator in its paper's configuration C, in FFT units."""

from .. import kernel, pulses
from .waveform import SIZE, modulator_benchmark

BENCHMARKS = [
    modulator_benchmark(
        "ufofdm-modulator",
        "UF-OFDM, 37 subbands of 16, 73 taps",
        lambda: kernel.ufofdm_modulator(SIZE, 16, range(-18, 19), pulses.dolph_chebyshev(73)),
        2.5,
    )
]
