# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .waveform import link_waveform, modulator, receiver

class ftn_modulator(modulator):
    def __init__(self, pulse: ArrayLike, fft_size: int, tau: float) -> None: ...
    def modulate(self, a: ArrayLike) -> NDArray[np.complex64]: ...
    def interference(self, m: int, n: int, p: int, q: int) -> float: ...

class ftn_matched_filter(receiver):
    def __init__(self, pulse: ArrayLike, fft_size: int, tau: float) -> None: ...
    def demodulate(self, samples: ArrayLike) -> NDArray[np.float32]: ...

class ftn_waveform(link_waveform):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        tau: float,
        carriers: Sequence[int],
        generators: str = "1,5/7",
        iterations: int = 10,
        equaliser: str = "joint",
        degree: int = 1,
        filter_length: int = 30,
    ) -> None: ...

class ftn_equaliser:
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        tau: float,
        *,
        carriers: Sequence[int] | None = None,
        sipc: str = "none",
        sipc_alpha: float = 0.5,
        sipc_beta: float = 0.5,
        equaliser: str = "joint",
        degree: int = 1,
        filter_length: int = 30,
    ) -> None: ...
    def precode(self, a: ArrayLike) -> NDArray[np.float32]: ...
    def estimate(
        self, y: ArrayLike, noise: float, means: ArrayLike, variance: float
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]: ...

class ftn_codec:
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        tau: float,
        bits_per_symbol: int,
        *,
        carriers: Sequence[int] | None = None,
        data_bits: int = 7678,
        generators: str = "1,5/7",
        code_rate: float | None = None,
        sipc: str = "none",
        sipc_alpha: float = 0.5,
        sipc_beta: float = 0.5,
        precoded_rate: float | None = None,
        protect_bits: bool = False,
        protect_positions: bool = False,
        equaliser: str = "joint",
        degree: int = 1,
        filter_length: int = 30,
        feedback: str | None = None,
        method: str = "log-map",
        early_stop: bool = True,
    ) -> None: ...
    @property
    def data_bits(self) -> int: ...
    @property
    def samples(self) -> int: ...
    @property
    def symbols(self) -> int: ...
    @property
    def iterations_run(self) -> int: ...
    def encode(self, bits: ArrayLike) -> NDArray[np.complex64]: ...
    def decode(
        self, samples: ArrayLike, noise_var: float, iterations: int = 10
    ) -> NDArray[np.uint8]: ...
    def decode_history(
        self, samples: ArrayLike, noise_var: float, iterations: int = 10
    ) -> NDArray[np.uint8]: ...
    def transfer(
        self, samples: ArrayLike, noise_var: float, priors: ArrayLike, passes: int = 1
    ) -> NDArray[np.float32]: ...
