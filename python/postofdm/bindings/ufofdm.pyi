# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .waveform import link_waveform, modulator, receiver

class ufofdm_modulator(modulator):
    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: float = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None: ...
    @property
    def bins(self) -> list[int]: ...
    @property
    def transforms(self) -> list[tuple[int, int]]: ...
    @property
    def core_products(self) -> int: ...
    @property
    def prefix_products(self) -> int: ...
    def modulate(self, x: ArrayLike) -> NDArray[np.complex64]: ...

class ufofdm_demodulator(receiver):
    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: float = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None: ...
    @property
    def bins(self) -> list[int]: ...
    def demodulate(
        self, samples: ArrayLike, symbols: int | None = None, response: ArrayLike | None = None
    ) -> NDArray[np.complex64]: ...

class ufofdm_waveform(link_waveform):
    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: float = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None: ...
