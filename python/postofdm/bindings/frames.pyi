# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

class frame_modulator:
    @property
    def fft_size(self) -> int: ...
    @property
    def frame_symbols(self) -> int: ...
    @property
    def frame_length(self) -> int: ...
    @property
    def antennas(self) -> int: ...
    def modulate(self, a: ArrayLike) -> NDArray[np.complex64]: ...

class frame_receiver:
    @property
    def fft_size(self) -> int: ...
    @property
    def frame_symbols(self) -> int: ...
    @property
    def frame_length(self) -> int: ...
    @property
    def antennas(self) -> int: ...
    @property
    def response_size(self) -> int: ...
    def response_times(self, frames: int) -> NDArray[np.float64]: ...
    def demodulate(
        self, samples: ArrayLike, response: ArrayLike | None = None, noise_var: float = 0
    ) -> NDArray[np.float32]: ...

class osb_modulator(frame_modulator):
    def __init__(self, pulse: ArrayLike, fft_size: int, block_symbols: int = 7) -> None: ...

class osb_receiver(frame_receiver):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        block_symbols: int = 7,
        delta: int | None = 3,
        degree: int | None = None,
    ) -> None: ...

class alamouti_modulator(frame_modulator):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        block_symbols: int = 7,
        pilots: ArrayLike | None = None,
    ) -> None: ...

class alamouti_receiver(frame_receiver):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        block_symbols: int = 7,
        antennas: int = 2,
        equaliser: str = "varying",
        delta: int | None = 3,
    ) -> None: ...

class ofdm_alamouti_modulator(frame_modulator):
    def __init__(self, fft_size: int, cyclic_prefix: int, carriers: Sequence[int] = ()) -> None: ...

class ofdm_alamouti_receiver(frame_receiver):
    def __init__(
        self,
        fft_size: int,
        cyclic_prefix: int,
        antennas: int = 2,
        equaliser: str = "varying",
        carriers: Sequence[int] = (),
    ) -> None: ...
