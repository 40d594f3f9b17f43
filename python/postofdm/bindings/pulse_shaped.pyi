# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .waveform import link_waveform, modulator, receiver

class pulse_shaped_modulator(modulator):
    def __init__(self, pulse: object) -> None: ...
    def modulate(self, x: ArrayLike) -> NDArray[np.complex64]: ...

class pulse_shaped_demodulator(receiver):
    def __init__(self, pulse: object) -> None: ...
    def demodulate(
        self, samples: ArrayLike, symbols: int | None = None, response: ArrayLike | None = None
    ) -> NDArray[np.complex64]: ...

class pulse_shaped_waveform(link_waveform):
    def __init__(self, pulse: object) -> None: ...
