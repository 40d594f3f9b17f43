# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

class modulator:
    @property
    def fft_size(self) -> int: ...
    @property
    def row_hop(self) -> int: ...
    @property
    def tail(self) -> int: ...
    def modulate_rows(self, cells: ArrayLike) -> NDArray[np.complex64]: ...

class receiver:
    @property
    def fft_size(self) -> int: ...
    @property
    def row_hop(self) -> int: ...
    @property
    def row_group(self) -> int: ...
    @property
    def response_size(self) -> int: ...
    def response_times(self, rows: int) -> NDArray[np.float64]: ...
    def demodulate_rows(
        self,
        samples: ArrayLike,
        rows: int | None = None,
        response: ArrayLike | None = None,
        noise_var: float = 0,
    ) -> tuple[NDArray[np.complex64], NDArray[np.float32]]: ...

class link_waveform:
    @property
    def modulator(self) -> modulator: ...
    @property
    def receiver(self) -> receiver: ...
    @property
    def carrier_power(self) -> float: ...
    @property
    def guard(self) -> int: ...
    @property
    def spread_rows(self) -> int: ...
    def spread(self, cells: ArrayLike) -> NDArray[np.complex64]: ...
    def despread(
        self, cells: ArrayLike, variances: ArrayLike
    ) -> tuple[NDArray[np.complex64], NDArray[np.float32]]: ...

class ofdm_modulator(modulator):
    def __init__(self, fft_size: int, cyclic_prefix: int) -> None: ...
    def modulate(self, x: ArrayLike) -> NDArray[np.complex64]: ...

class ofdm_demodulator(receiver):
    def __init__(self, fft_size: int, cyclic_prefix: int) -> None: ...
    def demodulate(
        self, samples: ArrayLike, symbols: int | None = None, response: ArrayLike | None = None
    ) -> NDArray[np.complex64]: ...

class ofdm_waveform(link_waveform):
    def __init__(self, fft_size: int, cyclic_prefix: int) -> None: ...

class oqam_modulator(modulator):
    def __init__(self, pulse: ArrayLike, fft_size: int) -> None: ...
    def modulate(self, a: ArrayLike) -> NDArray[np.complex64]: ...

class oqam_receiver(receiver):
    def demodulate(
        self,
        samples: ArrayLike,
        symbols: int | None = None,
        response: ArrayLike | None = None,
        noise_var: float = 0,
    ) -> NDArray[np.float32]: ...

class polyphase_receiver(oqam_receiver):
    def __init__(self, pulse: ArrayLike, fft_size: int) -> None: ...

class os_receiver(oqam_receiver):
    def __init__(
        self, pulse: ArrayLike, fft_size: int, upsampling: int = 2, delta: int | None = 3
    ) -> None: ...

class sliding_osb_receiver(oqam_receiver):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        block_symbols: int = 6,
        delta: int | None = 3,
        degree: int | None = None,
    ) -> None: ...

class oqam_waveform(link_waveform):
    def __init__(self, receiver: oqam_receiver) -> None: ...

class band_user:
    def __init__(self, carriers: Sequence[int], delay: float = 0, frequency: float = 0) -> None: ...
    @property
    def carriers(self) -> list[int]: ...
    @property
    def delay(self) -> float: ...
    @property
    def frequency(self) -> float: ...

class multiuser_receiver(oqam_receiver):
    def __init__(
        self,
        pulse: ArrayLike,
        fft_size: int,
        users: Sequence[band_user],
        upsampling: int = 2,
        delta: int | None = 3,
    ) -> None: ...
    @property
    def rows_late(self) -> list[int]: ...
