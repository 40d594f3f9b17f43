# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from numpy.typing import ArrayLike

from .waveform import link_waveform

def make_waveform(
    modem: object,
    fft_size: int,
    hop: int,
    tail: int,
    guard: int,
    pulse: ArrayLike,
    noise_gain: float,
    spread_rows: int,
) -> link_waveform: ...
