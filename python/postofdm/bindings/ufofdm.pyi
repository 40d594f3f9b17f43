# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .waveform import link_waveform, modulator, receiver

class _Constructor:
    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: int = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None: ...

class ufofdm_modulator(_Constructor, modulator):
    @property
    def bins(self) -> list[int]: ...
    def modulate(self, x: ArrayLike) -> NDArray[np.complex64]: ...

class ufofdm_demodulator(_Constructor, receiver):
    @property
    def bins(self) -> list[int]: ...
    def demodulate(
        self, samples: ArrayLike, symbols: int | None = None, response: ArrayLike | None = None
    ) -> NDArray[np.complex64]: ...

class ufofdm_waveform(_Constructor, link_waveform): ...
